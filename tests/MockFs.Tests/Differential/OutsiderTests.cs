using CsCheck;

namespace MockFs.Tests.Differential;

/// <summary>Random calls under the suite's overlay and on a twin of its folder, while another process changes both.</summary>
[TestClass]
[TestCategory("Differential")]
[DoNotParallelize]
public sealed class OutsiderTests
{
    private static readonly Gen<Call[]> Sequences = Gen.Select(
        Outsider.Change.Array[12],
        Gen.Frequency((3, Calls.Mixed), (1, Outsider.Change)).Array[24],
        (start, rest) => start.Concat(rest).ToArray()
    );

    [TestMethod]
    public void Beside_another_process_every_answer_is_the_disks_or_a_refusal()
    {
        var count = DifferentialTests.Count * 2 / 5;
        var (answers, refusals, changes, refused) = (0, 0, 0, 0);
        for (uint index = 0; index < count; index++)
        {
            var random = new PCG(index, ((ulong)DifferentialTests.Seed << 32) | index);
            var calls = Sequences.Generate(random, null, out _);
            var watches = index % 4 == 0 && OperatingSystem.IsLinux();
            var match = Match.Play(calls, watches);
            if (match.Difference is not null)
            {
                calls = DifferentialTests.Shrink(calls, fewer =>
                    Match.Play(fewer, watches).Difference is not null
                );
                Assert.Fail(
                    $"Sequence {index + 1} of MOCKFS_SEED={DifferentialTests.Seed} shrinks to:\n  {string.Join<Call>("\n  ", calls)}\n"
                        + (Match.Play(calls, watches).Difference ?? match.Difference)
                );
            }

            answers += match.Answers;
            refusals += match.Refusals;
            changes += match.Changes;
            refused += match.Refusals > 0 ? 1 : 0;
        }

        Console.WriteLine(
            $"{count} sequences with {changes} changes by the outsider: {answers} answers were the disk's, and {refusals} were refusals, in {refused} sequences."
        );

        // To refuse everything, or to have no outsider, would pass as well.
        refusals.ShouldBeInRange(1, answers / 10);
        changes.ShouldBeGreaterThan((int)count);
    }
}
