namespace MockFs.Tests.Archives;

/// <summary>Gives bytes to <see cref="Mock.Archive"/> as a real file.</summary>
internal static class RealArchive
{
    public static MockDirectory Load(byte[] archive)
    {
        using var real = new RealFolder();
        Mock.Bypass(() => File.WriteAllBytes(real["archive.bin"], archive));
        return Mock.Archive(real["archive.bin"]);
    }

    /// <summary>Each file that System.IO finds in the mock, as "path=text".</summary>
    public static string[] Files(byte[] archive)
    {
        using var box = new Sandbox(new() { ["."] = Load(archive) });
        return [.. Listing().Where(File.Exists).Select(path => $"{path}={File.ReadAllText(path)}")];
    }

    public static string Refusal(byte[] archive)
    {
        var message = Should.Throw<InvalidDataException>(() => Load(archive)).Message;
        message.ShouldContain("archive.bin'");
        return message;
    }
}
