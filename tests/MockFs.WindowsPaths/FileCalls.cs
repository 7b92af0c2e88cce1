namespace MockFs.WindowsPaths;

/// <summary>A random sequence of file calls in a folder of its own, with each path spelt in one of Windows' ways.</summary>
internal sealed class FileCalls(Answers answers, int seed, string folder)
{
    private const int Count = 25;

    private static readonly string[] Folders = ["", "", @"d\", @"D\", @"d\e\", @"g\"];
    private static readonly string[] Files = ["a.txt", "A.TXT", "b.log", ".c"];

    private readonly Random random = new(seed);

    public void Ask()
    {
        Directory.CreateDirectory($@"{folder}\d\e");
        File.WriteAllText($@"{folder}\a.txt", "first");
        File.WriteAllText($@"{folder}\d\b.log", "second");
        Directory.SetCurrentDirectory(folder);
        for (var step = 0; step < Count; step++)
        {
            var (question, ask) = Choose($"text {step}");
            answers.Add($"sequence {seed}", question, ask);
        }

        answers.Add($"sequence {seed}", "all files", () =>
            List(Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Select(Describe))
        );
        foreach (
            var entry in Directory.GetFileSystemEntries(folder, "*", SearchOption.AllDirectories)
        )
        {
            File.SetAttributes(entry, FileAttributes.Normal);
        }

        static string Describe(string file) => $"{file}={File.ReadAllText(file)}";
    }

    private static string List(IEnumerable<string> items) =>
        string.Join(
            '|',
            items.Select(item => item.Replace('\\', '/')).Order(StringComparer.OrdinalIgnoreCase)
        );

    private static Func<object> Do(Action call) =>
        () =>
        {
            call();
            return "done";
        };

    private (string Question, Func<object> Ask) Choose(string text)
    {
        var (file, other, directory, second) = (FilePath(), FilePath(), FolderPath(), FolderPath());
        var overwrite = random.Next(2) == 0;
        var pattern = Pick(["*", "*.txt", "*.LOG", "?.*", @"d\*"]);
        var attributes = Pick([
            FileAttributes.ReadOnly,
            FileAttributes.Hidden,
            FileAttributes.Normal,
            FileAttributes.Normal,
        ]);
        return random.Next(22) switch
        {
            0 or 1 or 2 => (
                $"File.WriteAllText({file}){Onto(file)}",
                Do(() => File.WriteAllText(file, text))
            ),
            3 => ($"File.AppendAllText({file})", Do(() => File.AppendAllText(file, text))),
            4 => ($"File.ReadAllText({file})", () => File.ReadAllText(file)),
            5 => ($"Exists({file}, {directory})", () =>
                (
                    File.Exists(file),
                    Path.Exists(file),
                    Directory.Exists(directory),
                    File.Exists(directory)
                )
            ),
            6 => ($"File.Delete({file})", Do(() => File.Delete(file))),
            7 => (
                $"File.Copy({file}, {other}, {overwrite}){Onto(other)}",
                Do(() => File.Copy(file, other, overwrite))
            ),
            8 or 9 => (
                $"File.Move({file}, {other}, {overwrite}){Onto(other)}",
                Do(() => File.Move(file, other, overwrite))
            ),
            10 => ($"Directory.CreateDirectory({directory})", () =>
                Directory.CreateDirectory(directory).FullName
            ),
            11 => (
                $"Directory.Delete({directory}, {overwrite})",
                Do(() => Directory.Delete(directory, overwrite))
            ),
            12 => (
                $"Directory.Move({directory}, {second})",
                Do(() => Directory.Move(directory, second))
            ),
            13 => ($"Directory.GetFiles({directory}, {pattern})", () =>
                List(Directory.GetFiles(directory, pattern))
            ),
            14 => ($"Directory.GetFileSystemEntries(., {pattern})", () =>
                List(Directory.GetFileSystemEntries(".", pattern, SearchOption.AllDirectories))
            ),
            15 => ($"FileInfo({file})", () => Describe(new FileInfo(file))),
            16 => ($"DirectoryInfo({directory})", () => Describe(new DirectoryInfo(directory))),
            17 => (
                $"File.SetAttributes({file}, {attributes})",
                Do(() => File.SetAttributes(file, attributes | FileAttributes.Archive))
            ),
            18 => ($"File.GetAttributes({file})", () => File.GetAttributes(file)),
            19 => (
                $"File.Open({file}, CreateNew)",
                Do(() => File.Open(file, FileMode.CreateNew).Dispose())
            ),
            20 => ($"while {file} is open: File.Delete", () =>
                WhileOpen(file, Do(() => File.Delete(file)))
            ),
            _ => ($"while {file} is open: File.Copy({other})", () =>
                WhileOpen(file, Do(() => File.Copy(file, other)))
            ),
        };
    }

    private static string Onto(string file) =>
        File.Exists(file) ? $" onto a file that is {File.GetAttributes(file)}" : "";

    private static object WhileOpen(string file, Func<object> call)
    {
        using var stream = File.Open(
            file,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite
        );
        return call();
    }

    private static string Describe(FileInfo info) =>
        $"{info.FullName} {info.Name} {info.DirectoryName} {info.Extension} {info.Length} {info.IsReadOnly}";

    private static string Describe(DirectoryInfo info) =>
        $"{info.FullName} {info.Name} {info.Parent?.FullName} {info.Root.FullName} {List(info.GetFileSystemInfos().Select(item => item.FullName))}";

    private string FilePath() => Spell(Pick(Folders) + Pick(Files));

    private string FolderPath() => Spell(Pick(["d", "D", @"d\e", "g", @"g\h", @"d\"]));

    private string Spell(string relative) =>
        random.Next(14) switch
        {
            0 or 1 or 2 => relative,
            3 => $@".\{relative}",
            4 => $"C:{relative}",
            5 => $@"{folder[2..]}\{relative}",
            6 => $@"{folder}\{relative}".Replace('\\', '/'),
            7 => $@"c{folder[1..]}\x\..\{relative}",
            8 => $@"\\?\{folder}\{relative}",
            9 when random.Next(3) == 0 => $@"Q:\{relative}",
            10 => $@"{folder}\{relative}.",
            _ => $@"{folder}\{relative}",
        };

    private T Pick<T>(T[] options) => options[random.Next(options.Length)];
}
