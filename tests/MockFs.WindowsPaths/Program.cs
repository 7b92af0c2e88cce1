using MockFs;
using MockFs.WindowsPaths;

// The arguments are a name that no other run uses, how many paths and sequences to try, and the file for the answers.
var (root, count, output) = ($@"C:\{args[0]}", int.Parse(args[1], null), args[2]);
var answers = new Answers();
var start = Directory.GetCurrentDirectory();
using (OperatingSystem.IsWindows() ? null : Mock.Install(options: new() { WindowsPaths = true }))
{
    Directory.SetCurrentDirectory(Directory.CreateDirectory($@"{root}\here").FullName);
    for (var seed = 0; seed < count; seed++)
    {
        new PathFunctions(answers, seed).Ask();
    }

    for (var seed = 0; seed < count / 10; seed++)
    {
        new FileCalls(answers, seed, $@"{root}\{seed}").Ask();
    }

    Directory.SetCurrentDirectory(@"C:\");
    Directory.Delete(root, recursive: true);
}

File.WriteAllLines(Path.Combine(start, output), answers.Lines);
