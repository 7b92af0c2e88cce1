using System.Collections;

namespace MockFs.Routing;

/// <summary>
/// The process's refusals at one moment. Only the first and the latest are kept. One placeholder stands for each of the others, so
/// that the count is right, and a test that compares two counts still sees a new refusal.
/// </summary>
internal sealed class RefusalList(RealDiskException[] first, RealDiskException[] latest, int count)
    : IReadOnlyList<RealDiskException>
{
    public const int KeptAtEachEnd = 500;

    private static readonly RealDiskException Dropped = new(
        "",
        $"MockFs keeps only the first {KeptAtEachEnd} and the latest {KeptAtEachEnd} refusals of a process. This one was between them."
    );

    public int Count => count;

    public IEnumerable<RealDiskException> Kept => first.Concat(latest);

    public RealDiskException this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, count);
            if (index < first.Length)
            {
                return first[index];
            }

            return count - index <= latest.Length ? latest[^(count - index)] : Dropped;
        }
    }

    public IEnumerator<RealDiskException> GetEnumerator() =>
        Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
