using System.Collections.Concurrent;

namespace Existing;

/// <summary>Writes temp files in all the ways that escape a mock of one test. Like a logger, it swallows what goes wrong, and notes it in a log.</summary>
public static class Scratch
{
    private static readonly BlockingCollection<Action> Work = [];

    static Scratch()
    {
        new Thread(() =>
        {
            foreach (var work in Work.GetConsumingEnumerable())
            {
                work();
            }
        })
        {
            IsBackground = true,
        }.UnsafeStart();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Write("exit handler");
    }

    public static bool Write(string who)
    {
        string outcome;
        try
        {
            var file = Path.Join(
                Directory
                    .CreateDirectory(Path.Join(Path.GetTempPath(), $"scratch-{Guid.NewGuid():N}"))
                    .FullName,
                "note"
            );
            File.WriteAllText(file, "written");
            outcome = File.ReadAllText(file);
        }
        catch (Exception exception)
        {
            outcome = exception.GetType().Name;
        }

        File.WriteAllText(Path.Join(Environment.GetEnvironmentVariable("SUITE_LOG"), who), outcome);
        return outcome == "written";
    }

    public static Task<bool> WriteOnAnOldThread()
    {
        var done = new TaskCompletionSource<bool>(
            TaskCreationOptions.RunContinuationsAsynchronously
        );
        Work.Add(() => done.SetResult(Write("old thread")));
        return done.Task;
    }

    /// <summary>A file to attach to a test's result, or null if it could not be written.</summary>
    public static string Attachment()
    {
        if (!Write("attachment"))
        {
            return null;
        }

        var file = Path.Join(Path.GetTempPath(), $"scratch-{Guid.NewGuid():N}.txt");
        File.WriteAllText(file, "attached text");
        return file;
    }
}
