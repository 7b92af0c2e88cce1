namespace MockFs.PowerCuts;

/// <summary>What a flat folder holds, whether a crash has left it or the model.</summary>
internal sealed class Folder(SortedDictionary<string, byte[]> files)
{
    public static Folder Read(string path) =>
        new(
            new(
                Directory.GetFiles(path).ToDictionary(Path.GetFileName, File.ReadAllBytes),
                StringComparer.Ordinal
            )
        );

    /// <summary>A mock that starts with these files, in a current directory that the disk does not have.</summary>
    public MockScope Install()
    {
        var tree = new MockTree();
        foreach (var (name, bytes) in files)
        {
            tree[name] = bytes;
        }

        return Mock.Install(
            tree,
            new() { Crashable = true, CurrentDirectory = $"/mockfs-{Guid.NewGuid():N}" }
        );
    }

    public void Write(string path)
    {
        Directory.CreateDirectory(path);
        foreach (var (name, bytes) in files)
        {
            File.WriteAllBytes(Path.Join(path, name), bytes);
        }
    }

    /// <summary>Whether the current directory holds just the same. The lengths are compared first, which is cheap.</summary>
    public bool IsHere() =>
        Directory.GetFiles(".").Length == files.Count
        && files.All(file =>
            File.Exists(file.Key) && new FileInfo(file.Key).Length == file.Value.Length
        )
        && files.All(file => File.ReadAllBytes(file.Key).AsSpan().SequenceEqual(file.Value));

    /// <summary>Each file as runs of equal bytes. The same for equal folders.</summary>
    public override string ToString() =>
        string.Join("; ", files.Select(file => $"{file.Key}: {Runs(file.Value)}"));

    private static string Runs(ReadOnlySpan<byte> bytes)
    {
        var runs = new List<string>();
        while (!bytes.IsEmpty)
        {
            var end = bytes.IndexOfAnyExcept(bytes[0]);
            var length = end < 0 ? bytes.Length : end;
            runs.Add($"{length}×{bytes[0]}");
            bytes = bytes[length..];
        }

        return string.Join(' ', runs);
    }
}
