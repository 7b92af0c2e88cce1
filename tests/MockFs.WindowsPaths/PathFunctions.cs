namespace MockFs.WindowsPaths;

/// <summary>Puts random paths through every public function of <see cref="Path"/> that does not make one up.</summary>
internal sealed class PathFunctions(Answers answers, int seed)
{
    private static readonly string[] Roots =
    [
        "",
        "",
        "",
        "",
        @"C:\",
        @"C:\",
        @"C:\",
        "C:/",
        @"c:\",
        @"Q:\",
        "C:",
        "Q:",
        @"\",
        "/",
        @"\\server\share",
        @"\\server\share\",
        "//server/share/",
        @"\\server",
        @"\\?\C:\",
        @"\\.\C:\",
        @"\\?\UNC\server\share\",
        "1:",
        " ",
    ];

    private static readonly string[] Names =
    [
        "a",
        "a",
        "A",
        "b",
        "b.txt",
        "B.TXT",
        "c.tar.gz",
        ".hidden",
        "dot.",
        "space ",
        "two words",
        "é",
        ".",
        "..",
        "..",
        "x:y",
        "*",
        "nul",
    ];

    private static readonly string[] Separators = [@"\", @"\", @"\", "/", @"\\", @"/\"];

    private readonly Random random = new(seed);

    public void Ask()
    {
        var (path, other, third, fourth) = (Make(), Make(), Make(), Make());
        AskOfOne(path);
        Add("Combine", () => Path.Combine(path, other), path, other);
        Add("Combine", () => Path.Combine(path, other, third), path, other, third);
        Add("Combine", () => Path.Combine(path, other, third, fourth), path, other, third, fourth);
        Add(
            "Combine",
            () => Path.Combine([path, other, third, fourth, "z"]),
            path,
            other,
            third,
            fourth,
            "z"
        );
        Add("Join", () => Path.Join(path, other), path, other);
        Add("Join", () => Path.Join(path.AsSpan(), other, third), path, other, third);
        Add("Join", () => Path.Join(path, other, third, fourth), path, other, third, fourth);
        Add(
            "Join",
            () => Path.Join([path, other, third, fourth, "z"]),
            path,
            other,
            third,
            fourth,
            "z"
        );
        Add("TryJoin", () => TryJoin(path, other, third), path, other, third);
        Add("GetFullPath", () => Path.GetFullPath(path, other), path, other);
        Add("GetRelativePath", () => Path.GetRelativePath(path, other), path, other);
        if (seed == 0)
        {
            Add("GetInvalidFileNameChars", () =>
                string.Join(' ', Path.GetInvalidFileNameChars().Select(code => (int)code))
            );
            Add("GetInvalidPathChars", () =>
                string.Join(' ', Path.GetInvalidPathChars().Select(code => (int)code))
            );
            Add("GetTempPath", () => Path.GetPathRoot(Path.GetTempPath()));
        }
    }

    private static string TryJoin(string first, string second, string third)
    {
        Span<char> buffer = stackalloc char[200];
        var two = Path.TryJoin(first, second, buffer, out var length)
            ? buffer[..length].ToString()
            : null;
        return $"{two} {(Path.TryJoin(first, second, third, buffer, out length) ? buffer[..length] : [])}";
    }

    private void AskOfOne(string path)
    {
        Add("ChangeExtension", () => Path.ChangeExtension(path, "new"), path);
        Add(
            "EndsInDirectorySeparator",
            () =>
                (Path.EndsInDirectorySeparator(path), Path.EndsInDirectorySeparator(path.AsSpan())),
            path
        );
        Add(
            "GetDirectoryName",
            () => $"{Path.GetDirectoryName(path) ?? "null"} {Path.GetDirectoryName(path.AsSpan())}",
            path
        );
        Add(
            "GetExtension",
            () => $"{Path.GetExtension(path)} {Path.GetExtension(path.AsSpan())}",
            path
        );
        Add(
            "GetFileName",
            () => $"{Path.GetFileName(path)} {Path.GetFileName(path.AsSpan())}",
            path
        );
        Add(
            "GetFileNameWithoutExtension",
            () =>
                $"{Path.GetFileNameWithoutExtension(path)} {Path.GetFileNameWithoutExtension(path.AsSpan())}",
            path
        );
        Add("GetFullPath", () => Path.GetFullPath(path), path);
        Add(
            "GetPathRoot",
            () => $"{Path.GetPathRoot(path) ?? "null"} {Path.GetPathRoot(path.AsSpan())}",
            path
        );
        Add(
            "HasExtension",
            () => (Path.HasExtension(path), Path.HasExtension(path.AsSpan())),
            path
        );
        Add(
            "IsPathFullyQualified",
            () => (Path.IsPathFullyQualified(path), Path.IsPathFullyQualified(path.AsSpan())),
            path
        );
        Add(
            "IsPathRooted",
            () => (Path.IsPathRooted(path), Path.IsPathRooted(path.AsSpan())),
            path
        );
        Add(
            "TrimEndingDirectorySeparator",
            () =>
                $"{Path.TrimEndingDirectorySeparator(path)} {Path.TrimEndingDirectorySeparator(path.AsSpan())}",
            path
        );
    }

    private void Add(string function, Func<object> ask, params string[] arguments) =>
        answers.Add(
            $"{answers.Lines.Count}",
            $"Path.{function}({string.Join(", ", arguments.Select(argument => $"'{argument}'"))})",
            ask
        );

    private string Make()
    {
        var path = Pick(Roots);
        for (var names = random.Next(4); names > 0; names--)
        {
            path += Pick(Names) + (names > 1 || random.Next(4) == 0 ? Pick(Separators) : "");
        }

        return path;
    }

    private string Pick(string[] options) => options[random.Next(options.Length)];
}
