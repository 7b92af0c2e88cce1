using System.Diagnostics;
using MockFs.Tests.Crashes;

namespace MockFs.PowerCuts;

/// <summary>Kills real processes in the middle of each way to save, and looks for what is left among the model's states.</summary>
internal sealed class Kills(string home, Score score)
{
    private const int KillsOfAWay = 4;
    private const int Size = 1_000_000;

    private static readonly byte[] New = [.. Enumerable.Repeat((byte)'n', Size)];
    private static readonly Folder Start = new(
        new() { ["file"] = [.. Enumerable.Repeat((byte)'o', Size)] }
    );

    private readonly Random random = new(0);
    private int kills;
    private int cutShort;

    /// <summary>Saves once to warm up, so that the save which is killed is all system calls.</summary>
    public static void BeChild(string way)
    {
        var ways = new WaysToSave(New, () => { });
        Directory.SetCurrentDirectory("warm-up");
        ways.Save(way);
        Directory.SetCurrentDirectory("../real");
        Console.WriteLine();
        Console.ReadLine();
        ways.Save(way);
        Console.ReadLine();
    }

    public void Run()
    {
        // The model puts no kill among the writes through a view.
        foreach (
            var way in new WaysToSave(New, null).All.Where(way =>
                way.Name != "flush a view, then move"
            )
        )
        {
            var left = Enumerable.Range(0, KillsOfAWay).Select(_ => Kill(way.Name)).ToList();
            using var fs = Start.Install();
            new WaysToSave(New, () => { }).Save(way.Name);
            var missing = left.ToList();
            fs.CheckCrashes(
                _ => missing.RemoveAll(folder => folder.IsHere()),
                new() { Kind = CrashKind.Kill }
            );
            foreach (var folder in left)
            {
                score.Add(!missing.Contains(folder), () =>
                    $"A kill during '{way.Name}' left what the model lacks: {folder}"
                );
            }
        }

        Console.WriteLine($"{kills} kills, of which {cutShort} cut a write short.");
    }

    private Folder Kill(string way)
    {
        var folder = Path.Join(home, $"kill{++kills}");
        Start.Write(Path.Join(folder, "warm-up"));
        Start.Write(Path.Join(folder, "real"));
        var start = new ProcessStartInfo(Environment.ProcessPath, ["child", way])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using var child = Process.Start(start);
        _ = child.StandardOutput.ReadLine()
            ?? throw new IOException($"The child for '{way}' has failed.");
        child.StandardInput.WriteLine();

        // From 20 µs to 2 ms, since machines differ.
        var wait = TimeSpan.FromMicroseconds(20 * Math.Pow(100, random.NextDouble()));
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < wait)
        {
            Thread.SpinWait(10);
        }

        child.Kill();
        child.WaitForExit();
        var real = Path.Join(folder, "real");
        cutShort += Directory.GetFiles(real).Any(file => new FileInfo(file).Length % Size != 0)
            ? 1
            : 0;
        var left = Folder.Read(real);
        Directory.Delete(folder, recursive: true);
        return left;
    }
}
