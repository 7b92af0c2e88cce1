using MockFs.Storage;

namespace MockFs.Maps;

/// <summary>
/// The system's virtual memory. Each edge implements it with its own native calls, for
/// <see cref="Views"/>.
/// </summary>
internal interface IAddressSpace
{
    /// <summary>Sets addresses aside without memory behind them. Zero if there are none.</summary>
    nint Reserve(long length);

    bool Commit(nint address, long length);

    void Release(nint address, long length);
}

/// <summary>
/// The mapped views of mock files. All shared views of one file are windows on one <see cref="Region"/> of native memory,
/// so each sees the others' writes at once, and <see cref="Mapping"/> keeps streams in step with them.
/// </summary>
internal static unsafe class Views
{
    private static readonly List<Region> Regions = [];

    /// <summary>Returns the view's address. A private view is a copy, whose changes reach nobody.</summary>
    public static nint Map(
        IAddressSpace memory,
        OpenFile file,
        long offset,
        long length,
        bool isPrivate,
        bool isWritable
    )
    {
        var node = (FileNode)file.Node;
        lock (file.Volume.Gate)
        {
            if (isPrivate)
            {
                // The copy must start with what shared views have written so far.
                node.CurrentContent();
            }

            var region =
                isPrivate || node.Mapping is null
                    ? new Region(memory, file, offset + length, isPrivate)
                    : (Region)node.Mapping;
            region.Open(offset, length, isWritable);
            return region.Start + (nint)offset;
        }
    }

    public static bool Owns(nint address) => Find(address) is not null;

    /// <summary>Flushes a view's range, or with a length of 0 all of the view. Null if the address is not a mock's.</summary>
    public static Error? Flush(nint address, long length) => Find(address)?.Flush(address, length);

    /// <summary>False if the address is not a mock's.</summary>
    public static bool Unmap(nint address)
    {
        var region = Find(address);
        region?.Unmap();
        return region is not null;
    }

    private static Region? Find(nint address)
    {
        lock (Regions)
        {
            return Regions.Find(region => (ulong)(address - region.Start) < (ulong)region.Size);
        }
    }

    /// <summary>The native memory behind one private view, or behind all the shared views of one file.</summary>
    private sealed class Region : Mapping
    {
        // Views must not move, so room for the file to grow is set aside at once. It costs addresses, not memory.
        private const long LeastSize = 16L << 30;

        private readonly IAddressSpace memory;
        private readonly OpenFile retained;
        private readonly bool isPrivate;

        /// <summary>The length of the last view that could write, by its offset.</summary>
        private readonly Dictionary<long, long> writable = [];
        private int views;

        public Region(IAddressSpace memory, OpenFile file, long end, bool isPrivate)
            : base(file.Volume, (FileNode)file.Node)
        {
            this.memory = memory;
            this.isPrivate = isPrivate;
            end = RoundUp(isPrivate ? end : Math.Max(end, file.Node.Length));
            Size = isPrivate || !Environment.Is64BitProcess ? end : Math.Max(LeastSize, end * 2);
            Start = memory.Reserve(Size);
            if (Start == 0)
            {
                throw new IOException($"There is not enough address space to map '{file.Path}'.");
            }

            retained = file.Volume.Retain(file, file.Access & Access.Write);
            if (!isPrivate)
            {
                ((FileNode)file.Node).Mapping = this;
                file.Volume.MappedFiles++;
            }

            lock (Regions)
            {
                Regions.Add(this);
            }
        }

        public nint Start { get; }

        public long Size { get; }

        public void Open(long offset, long length, bool isWritable)
        {
            var first = offset / ChunkSize * ChunkSize;
            var end = RoundUp(offset + length);
            views++;
            try
            {
                if (end > Size || !memory.Commit(Start + (nint)first, end - first))
                {
                    throw new IOException(
                        $"MockFs has no room for this view of '{retained.Path}'. Dispose the file's other views first, or map less of it."
                    );
                }

                Load(offset, length);
                if (isWritable && !isPrivate)
                {
                    writable[offset] = length;
                }
            }
            catch
            {
                Close();
                throw;
            }
        }

        /// <summary>Flushing a view that cannot write to the file does nothing.</summary>
        public Error Flush(nint address, long length)
        {
            long offset = address - Start;
            lock (retained.Volume.Gate)
            {
                if (!writable.TryGetValue(offset, out var whole))
                {
                    return Error.None;
                }

                var pageSize = Environment.SystemPageSize;
                var pages = ((length == 0 ? whole : length) + pageSize - 1) / pageSize;
                return retained.Volume.FlushView(retained, offset, offset + (pages * pageSize));
            }
        }

        public void Unmap()
        {
            lock (retained.Volume.Gate)
            {
                if (!isPrivate)
                {
                    Store();
                }

                Close();
            }
        }

        protected override Span<byte> Chunk(long index) =>
            new((byte*)Start + (index * ChunkSize), ChunkSize);

        private static long RoundUp(long length) =>
            (length + ChunkSize - 1) / ChunkSize * ChunkSize;

        private void Close()
        {
            views--;
            if (views > 0)
            {
                return;
            }

            lock (Regions)
            {
                Regions.Remove(this);
            }

            if (!isPrivate)
            {
                ((FileNode)retained.Node).Mapping = null;
                retained.Volume.MappedFiles--;
            }

            retained.Volume.Close(retained);
            memory.Release(Start, Size);
        }
    }
}
