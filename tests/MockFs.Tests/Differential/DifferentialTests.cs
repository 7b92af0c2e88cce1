using System.Runtime.CompilerServices;
using CsCheck;
using MockFs.Tests.Conformance;

namespace MockFs.Tests.Differential;

/// <summary>Random sequences of calls, on the disk and under a mock. MOCKFS_SEQUENCES says how many, and MOCKFS_SEED which.</summary>
[TestClass]
[TestCategory("Differential")]
public sealed class DifferentialTests
{
    public static readonly uint Count = Setting("MOCKFS_SEQUENCES", Disk.IsWine ? 100u : 500);
    public static readonly uint Seed = Setting("MOCKFS_SEED", 1);

    [TestMethod]
    public void Random_calls_do_what_they_do_on_the_disk() =>
        Search(Gen.Const(Array.Empty<Call>()), overlay: false);

    [TestMethod]
    public void Random_calls_on_an_overlay_do_what_they_do_on_a_twin_and_leave_the_disk_alone() =>
        Search(Calls.Starting.Array[12], overlay: true);

    [TestMethod]
    [DoNotParallelize]
    public void Random_calls_on_a_whole_suites_overlay_do_what_they_do_on_a_twin() =>
        Search(Calls.Starting.Array[12], overlay: true, asSuite: true);

    // CsCheck's Sample seeds only its first try, so each sequence gets a generator of its own, and a run can be repeated.
    private static void Search(
        Gen<Call[]> starts,
        bool overlay,
        bool asSuite = false,
        [CallerMemberName] string test = ""
    )
    {
        KnownDifferences.SkipIfListed(test);
        var sequences = Gen.Select(starts, Calls.Sequence);
        uint index;
        for (index = 0; index < (asSuite ? Count / 5 : Count); index++)
        {
            var (start, calls) = sequences.Generate(
                new PCG(index, ((ulong)Seed << 32) | index),
                null,
                out _
            );
            if (Compare(start, calls) is { } difference)
            {
                calls = Shrink(calls, fewer => Compare(start, fewer) is not null);
                start = Shrink(start, fewer => Compare(fewer, calls) is not null);
                Assert.Fail(
                    $"Sequence {index + 1} of MOCKFS_SEED={Seed} shrinks to:\n{string.Concat(start.Select(call => $"  beforehand: {call}\n"))}"
                        + $"{string.Concat(calls.Select(call => $"  {call}\n"))}{Compare(start, calls) ?? difference}"
                );
            }
        }

        // Every other sequence is recorded, so both ways through ReadAllText are compared.
        string Compare(Call[] start, Call[] calls) =>
            Oracle.FindDifference(
                t => Player.Play(t, calls),
                test,
                overlay ? t => Player.Play(t, start) : null,
                records: index % 2 == 1,
                asSuite
            );
    }

    /// <summary>Drops calls until the failure needs every one that is left.</summary>
    internal static Call[] Shrink(Call[] calls, Func<Call[], bool> fails)
    {
        for (var index = calls.Length - 1; index >= 0; index--)
        {
            Call[] fewer = [.. calls[..index], .. calls[(index + 1)..]];
            if (fails(fewer))
            {
                return Shrink(fewer, fails);
            }
        }

        return calls;
    }

    private static uint Setting(string name, uint fallback) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text
            ? uint.Parse(text)
            : fallback;
}
