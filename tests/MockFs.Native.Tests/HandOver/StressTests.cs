using System.Text;

namespace MockFs.Tests.HandOver;

/// <summary>Threads write through open handles while other threads' children cause hand-overs.</summary>
[TestClass]
[TestCategory("Differential")]
[DoNotParallelize]
public sealed class StressTests : InScratch
{
    private const int Threads = 8;

    /// <summary>MOCKFS_SEQUENCES makes it longer.</summary>
    private static readonly int Rounds =
        int.Parse(
            Environment.GetEnvironmentVariable("MOCKFS_SEQUENCES")
                ?? (Conformance.Disk.IsWine ? "60" : "500")
        ) / 20;

    [TestMethod]
    public void Eight_threads_and_many_children_lose_no_byte()
    {
        var threads = Enumerable
            .Range(0, Threads)
            .Select(seed =>
                Task.Factory.StartNew(() => Work(new Random(seed)), TaskCreationOptions.LongRunning)
            );
        var begunInMemory = Task.WhenAll(threads).Result.Sum();

        Console.WriteLine($"{Threads * Rounds} children; {begunInMemory} files began in memory.");
        Refusals.ShouldBeEmpty();
    }

    /// <summary>Returns how many of its files were in memory at first.</summary>
    private int Work(Random random) => Enumerable.Range(0, Rounds).Count(_ => PlayRound(random));

    private bool PlayRound(Random random)
    {
        // With no pause some child would always be running, and nothing would be left to hand over.
        SpinWait.SpinUntil(
            () => !MockFs.Routing.SuiteDisk.Mount.HandOver.HasChildren,
            random.Next(100)
        );
        var folder = Directory.CreateTempSubdirectory("mockfs-stress-").FullName;
        var (log, whole) = (Path.Join(folder, "log"), Path.Join(folder, "whole"));
        var expected = new StringBuilder();
        bool wasInMemory;
        using (var stream = OpenToWrite(log))
        {
            wasInMemory = !IsReal(log);
            for (var line = random.Next(2000); line >= 0; line--)
            {
                expected.Append(line).Append(',');
                stream.Write(Encoding.ASCII.GetBytes($"{line},"));
                if (line % 100 == 0)
                {
                    File.WriteAllText($"{whole}.new", expected.ToString());
                    File.Move($"{whole}.new", whole, overwrite: true);
                }
            }

            Child.Output(Child.Shell("cat whole > copy", "copy whole copy", folder));
            stream.Write("end"u8);
        }

        (File.ReadAllText(log), File.ReadAllText(Path.Join(folder, "copy"))).ShouldBe(
            ($"{expected}end", $"{expected}")
        );
        Directory.Delete(folder, recursive: true);
        IsReal(folder).ShouldBeFalse();
        return wasInMemory;
    }
}
