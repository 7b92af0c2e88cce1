namespace MockFs.Storage;

/// <summary>Gives a <see cref="Content"/> the bytes that nobody has overwritten. Immutable, and shared between volumes.</summary>
internal abstract class ByteSource
{
    /// <summary>The length as it is now.</summary>
    public abstract long Measure();

    /// <summary>Fills all of <paramref name="buffer"/>.</summary>
    public abstract void Read(long offset, Span<byte> buffer);

    /// <summary>Whether <see cref="Pin"/> has kept only a part, and must be asked again before each read.</summary>
    public virtual bool IsPartlyPinned => false;

    /// <summary>Whether the bytes are still a real file's, which someone may change.</summary>
    public virtual bool MayChange => false;

    /// <summary>Called at first use: returns the source to read from then on, such as a copy in memory.</summary>
    /// <param name="length">The length as it was last seen.</param>
    /// <param name="end">How far the caller is about to read.</param>
    public virtual ByteSource Pin(long length, long end) => this;

    /// <summary>A faster way to the same bytes, for one handle, which disposes of it if it is <see cref="IDisposable"/>.</summary>
    public virtual ByteSource Lease() => this;
}
