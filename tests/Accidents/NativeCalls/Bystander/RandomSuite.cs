namespace Accidents;

/// <summary>Tests that use whatever path they like. Their children destroy nothing themselves, since nothing keeps a free child from that.</summary>
internal static class RandomSuite
{
    private static Shell longChild;
    private static MockScope mock;
    private static LentFolder lent;

    /// <summary>A line for <see cref="Does_as_it_is_told"/>.</summary>
    public static string Choose(User user)
    {
        var (path, other) = (user.AnyPath(), user.AnyPath());
        string[] commands =
        [
            $"write {path}",
            $"write {path}",
            $"append {path}",
            $"delete {path}",
            $"delete {path}",
            $"mkdir {path}",
            $"mkdir {path}",
            $"move {path} {other}",
            $"chmod {path}",
            $"link {path} {other}",
            "toggle",
            "child true",
            $"child set -C; echo childs > {path}",
            $"child mkdir {path}",
            $"child ln -T {path} {other}",
            $"lend {user.AnyOldFile() ?? "nothing"} {path}",
        ];
        return commands[user.Random.Next(commands.Length)];
    }

    [Case]
    public static void Does_as_it_is_told()
    {
        while (Console.ReadLine() is { } line)
        {
            var code = 0;
            try
            {
                Do(line.Split(' '));
            }
            catch (Exception exception)
                when (exception is IOException or UnauthorizedAccessException or RealDiskException)
            {
                code = 1;
            }

            Console.WriteLine($"{Shell.Done}{code}");
        }

        longChild?.Dispose();
    }

    private static void Do(string[] words)
    {
        switch (words)
        {
            case ["write", var path]:
                File.WriteAllText(path, "the test's");
                break;
            case ["append", var path]:
                File.AppendAllText(path, "more");
                break;
            case ["delete", var path] when Directory.Exists(path):
                Directory.Delete(path, recursive: true);
                break;
            case ["delete", var path]:
                File.Delete(path);
                break;
            case ["mkdir", var path]:
                Directory.CreateDirectory(path);
                break;
            case ["move", var from, var to] when Directory.Exists(from):
                Directory.Move(from, to);
                break;
            case ["move", var from, var to]:
                File.Move(from, to, overwrite: true);
                break;
            case ["chmod", var path]:
                File.SetUnixFileMode(
                    path,
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
                );
                break;
            case ["link", var path, var target]:
                File.CreateSymbolicLink(path, target);
                break;
            case ["toggle"]:
                longChild?.Dispose();
                longChild = longChild is null ? Shell.OfTest() : null;
                break;
            case ["child", .. var command]:
                Run.Child(string.Join(' ', command));

                // MockFs sees a child's end at the next change, or within 5 ms. The user here is faster than that.
                File.Delete("/proc/nothing");
                break;
            case ["lend", var usersFile, var target]:
                Lend(usersFile, target);
                break;
        }
    }

    /// <summary>Ends the last loan, and leaves a new one open for a kill to meet.</summary>
    private static void Lend(string usersFile, string target)
    {
        var (lastMock, lastLoan) = (mock, lent);
        using (Mock.Bypass())
        {
            // The suite goes on outside this mock, since a task's flow is its own.
            mock = Task.Run(() => Mock.Install(new() { ["work/own"] = "" })).Result;
            lent = mock.Lend("work");
            Run.Child(
                $"ln -s {target} link; ln {usersFile} hard || exit; mv {usersFile} moved",
                lent.Path
            );
        }

        using (lastMock)
        using (lastMock?.Enter())
        using (lastLoan)
        {
            foreach (var name in lastMock is null ? [] : new[] { "own", "hard", "moved", "link" })
            {
                Try(() => File.WriteAllText($"work/{name}", "the test's"));
                Try(() => File.Delete($"work/{name}"));
            }
        }
    }

    private static void Try(Action change)
    {
        try
        {
            change();
        }
        catch (Exception exception) when (exception is IOException or RealDiskException)
        {
            // It is the user's files that count.
        }
    }
}
