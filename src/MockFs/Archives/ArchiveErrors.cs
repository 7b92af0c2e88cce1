namespace MockFs.Archives;

/// <summary>The kinds of archive that cannot be read, each with its cure. A cause is a sentence without its full stop.</summary>
internal static class ArchiveErrors
{
    private const string UseALibrary =
        "read it with a library such as SharpCompress inside Mock.LazyDirectory";

    public static InvalidDataException Unsupported(string cause) =>
        new(
            $"{cause}, which Mock.Archive does not read. Pack it as a plain zip or a tar.gz, or {UseALibrary}."
        );

    public static InvalidDataException Damaged(string cause) =>
        new($"{cause}. The archive is damaged: copy or pack it again.");

    public static InvalidDataException TooLarge(string cause) =>
        new($"{cause}. Unpack it to a folder, and use Mock.Load, which reads lazily.");

    public static InvalidDataException NoArchive() =>
        new(
            $"It is not a zip, tar or tar.gz file. Mock.Load takes a plain file. If it is another kind of archive, {UseALibrary}."
        );

    public static InvalidDataException UnknownEncoding(ReadOnlySpan<byte> name)
    {
        var shown = string.Concat(
            name.ToArray().Select(value => value < 0x80 ? $"{(char)value}" : $"\\x{value:X2}")
        );
        return new(
            $"The name '{shown}' is not UTF-8, and its code page cannot be told. Pack it with UTF-8 names, or {UseALibrary}, and give that the encoding."
        );
    }
}
