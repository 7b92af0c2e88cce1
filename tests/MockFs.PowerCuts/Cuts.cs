using System.Runtime.InteropServices;
using MockFs.Tests.Crashes;

namespace MockFs.PowerCuts;

/// <summary>Runs programs on a real file system, cuts the power after each operation, and looks for what is left among the model's states.</summary>
internal sealed class Cuts(Image image, Score score)
{
    private static readonly byte[] Old = [.. Enumerable.Repeat((byte)'o', 10_000)];
    private static readonly byte[] New = [.. Enumerable.Repeat((byte)'n', 10_000)];
    private static readonly Folder Start = new(new() { ["file"] = Old, ["other"] = Old });

    private int runs;
    private int cuts;
    private int losses;

    /// <summary>What the system might do on its own between two operations.</summary>
    private enum Nudge
    {
        None,
        WriteJournal,
        WriteOnePage,
    }

    public void Run(int sequences)
    {
        foreach (var way in new WaysToSave(New, null).All)
        {
            Compare(way.Name, pause => new WaysToSave(New, pause).Save(way.Name), seed: runs);
        }

        for (var seed = 0; seed < sequences; seed++)
        {
            var steps = new RandomSteps(seed);
            Compare($"sequence {seed}", steps.Run, seed, steps.ToString);
        }

        Console.WriteLine(
            $"{image.FileSystem.Name}: {cuts} power cuts, of which {losses} lost something."
        );
        score.Add(losses > 0, () => "No cut lost anything, so the copies show nothing.");
    }

    /// <summary>For each pause, the states that the model allows there.</summary>
    private static List<HashSet<string>> Predict(Action<Action> program)
    {
        var predictions = new List<HashSet<string>>();
        using var fs = Start.Install();
        program(() =>
        {
            fs.Mark("pause");
            var states = new HashSet<string>();
            var result = fs.CheckCrashes(
                crash =>
                {
                    if (crash.Marks.Count == predictions.Count + 1)
                    {
                        states.Add(Folder.Read(".").ToString());
                    }
                },
                new() { MaxStates = 100_000 }
            );
            predictions.Add(
                result.IsComplete ? states : throw new InvalidOperationException($"{result}")
            );
        });
        return predictions;
    }

    [DllImport("libc", EntryPoint = "sync_file_range")]
    private static extern int SyncRange(int descriptor, long offset, long length, uint flags);

    private void Compare(
        string name,
        Action<Action> program,
        int seed,
        Func<string> describe = null
    )
    {
        var predictions = Predict(pause =>
        {
            // A check needs a change, and the first pause may come before any.
            Directory.CreateDirectory("../changed");
            program(pause);
        });
        foreach (var isNudged in new[] { false, true })
        {
            var folder = $"{++runs}";
            var path = Path.Join(image.Root, folder);
            Start.Write(path);
            Image.Run("sync", "-f", path);
            Directory.SetCurrentDirectory(path);
            var (random, pauses) = (new Random(seed), 0);
            var nudges = new List<Nudge>();
            var found = new List<(string State, string Nudges)>();
            program(() =>
            {
                nudges.Add(isNudged ? (Nudge)random.Next(1, 3) : Nudge.None);
                Apply(nudges[^1], random);

                // Without nudges only the last pause is cut, so that the operations follow each other within one tick of the clock.
                var state =
                    isNudged || pauses == predictions.Count - 1
                        ? image.Cut(folder).ToString()
                        : null;
                found.Add((state, string.Join(", ", nudges)));
                pauses++;
            });
            losses += found[^1].State == Folder.Read(path).ToString() ? 0 : 1;
            Directory.SetCurrentDirectory("/");
            Directory.Delete(path, recursive: true);
            Judge($"{image.FileSystem.Name}, {name}", found, predictions, describe);
        }
    }

    private void Judge(
        string name,
        List<(string State, string Nudges)> found,
        List<HashSet<string>> predictions,
        Func<string> describe
    )
    {
        foreach (
            var ((state, nudges), allowed) in found
                .Zip(predictions)
                .Where(pair => pair.First.State is not null)
        )
        {
            cuts++;
            score.Add(allowed.Contains(state), () =>
                $"{name} {describe?.Invoke()}\n  after the pauses {nudges}\n  the model lacks: {state}"
            );
        }
    }

    private void Apply(Nudge nudge, Random random)
    {
        var files = Directory.GetFiles(".").Order(StringComparer.Ordinal).ToList();
        if (nudge == Nudge.WriteOnePage && files.Count > 0)
        {
            // .NET would not open a file that the program has to itself.
            const uint WriteAndWait = 7;
            var descriptor = Open(Path.GetFullPath(files[random.Next(files.Count)]), 0);
            _ = SyncRange(descriptor, 4096 * random.Next(3), 4096, WriteAndWait);
            _ = Close(descriptor);
        }

        if (nudge != Nudge.None)
        {
            var path = Path.Join(image.Root, Guid.NewGuid().ToString("N"));
            using var stream = File.Create(path, 1, FileOptions.DeleteOnClose);
            stream.Flush(flushToDisk: true);
        }
    }

    [DllImport("libc", EntryPoint = "open", BestFitMapping = false)]
    private static extern int Open([MarshalAs(UnmanagedType.LPUTF8Str)] string path, int flags);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}
