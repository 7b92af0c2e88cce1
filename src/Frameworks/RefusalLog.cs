using System.Runtime.CompilerServices;

namespace MockFs.Frameworks;

/// <summary>Notes each <see cref="RealDiskException"/> as it is thrown, before any code can swallow it, under the test whose flow threw it.</summary>
internal sealed class RefusalLog
{
    private readonly ConditionalWeakTable<object, List<RealDiskException>> byTest = [];

    /// <param name="currentTest">Gives an object that stands for the calling flow's test, or null outside any.</param>
    public RefusalLog(Func<object?> currentTest) =>
        AppDomain.CurrentDomain.FirstChanceException += (_, thrown) =>
        {
            if (thrown.Exception is RealDiskException refusal && currentTest() is { } test)
            {
                var refusals = byTest.GetOrCreateValue(test);
                lock (refusals)
                {
                    refusals.Add(refusal);
                }
            }
        };

    /// <summary>The test's refusals since the last call. Each is there once, though every await that it passed threw it again.</summary>
    public IReadOnlyList<RealDiskException> Take(object test)
    {
        var refusals = byTest.GetOrCreateValue(test);
        lock (refusals)
        {
            List<RealDiskException> taken = [.. refusals.Distinct()];
            refusals.Clear();
            return taken;
        }
    }
}
