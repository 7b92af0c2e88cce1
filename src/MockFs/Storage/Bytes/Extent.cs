using System.Buffers;
using System.Numerics;

namespace MockFs.Storage;

/// <summary>A run of a <see cref="Content"/>'s bytes. Whoever uses <see cref="Bytes"/> must keep the extent reachable meanwhile.</summary>
internal sealed class Extent
{
    /// <summary>How far an extent grows by copying. It is large enough for the large-object heap, where the collector does not move it.</summary>
    public const int UsualLimit = 128 * 1024;

    private const int SmallestPooled = 1024 * 1024;
    private const int LargestPooled = 8 * 1024 * 1024;

    private readonly PooledArray? pooled;

    public Extent(long start, int capacity)
        : this(start, GC.AllocateUninitializedArray<byte>(capacity), null) { }

    private Extent(long start, byte[] bytes, PooledArray? pooled)
    {
        Start = start;
        Bytes = bytes;
        this.pooled = pooled;
    }

    public long Start { get; }

    public byte[] Bytes { get; }

    public int Length { get; set; }

    public bool IsShared { get; set; }

    public long End => Start + Length;

    /// <summary>How long it may grow.</summary>
    public int Limit => IsShared ? UsualLimit : Math.Max(UsualLimit, Bytes.Length);

    /// <summary>
    /// The next extent of a file that keeps growing at its end, at most an eighth of what that holds. Large ones are pooled,
    /// because the collector returns their memory to the system, and touching new pages costs far more than filling them.
    /// </summary>
    public static Extent ForAppending(long start, long stored)
    {
        var capacity =
            1 << BitOperations.Log2((ulong)Math.Clamp(stored / 8, UsualLimit, LargestPooled));
        if (capacity < SmallestPooled)
        {
            return new(start, capacity);
        }

        var pooled = new PooledArray(ArrayPool<byte>.Shared.Rent(capacity));
        return new(start, pooled.Bytes, pooled);
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Bytes.AsSpan(Length));
        Length += bytes.Length;
    }

    /// <summary>Its first bytes, in the same memory.</summary>
    public Extent Shortened(int length) =>
        new(Start, Bytes, pooled) { Length = length, IsShared = IsShared };

    /// <summary>
    /// Returns an array to the pool once no extent uses it. Only the collector can tell: a mock can be read
    /// after it is disposed, and snapshots share its bytes.
    /// </summary>
    private sealed class PooledArray(byte[] bytes)
    {
        ~PooledArray() => ArrayPool<byte>.Shared.Return(Bytes);

        public byte[] Bytes { get; } = bytes;
    }
}
