namespace MockFs.Storage;

/// <summary>
/// A <see cref="Content"/>'s extents, in order. They are kept in short blocks, so that one is inserted at the same cost
/// anywhere. Most files have a single extent, and need no list.
/// </summary>
internal struct ExtentList
{
    private const int LongestBlock = 256;

    private Extent? only;
    private List<List<Extent>>? blocks;

    public readonly Extent? Last => blocks is null ? only : blocks[^1][^1];

    public readonly IEnumerable<Extent> All =>
        blocks?.SelectMany(block => block) ?? (only is null ? [] : [only]);

    /// <summary>The first extent that ends after <paramref name="offset"/>.</summary>
    public readonly Extent? After(long offset)
    {
        if (Last is not { } last || last.End <= offset)
        {
            return null;
        }

        if (last.Start <= offset || blocks is null)
        {
            return last;
        }

        var block = blocks[BlockAfter(offset)];
        return block[IndexAfter(block, offset)];
    }

    /// <summary>Adds an extent that overlaps no other, or replaces the one with the same start.</summary>
    public void Put(Extent extent)
    {
        if (blocks is null && (only is null || only.Start == extent.Start))
        {
            only = extent;
            return;
        }

        blocks ??=
        [
            [only!],
        ];
        only = null;
        var number = BlockAfter(extent.Start);
        var block = blocks[number];
        var index = IndexAfter(block, extent.Start);
        if (index < block.Count && block[index].Start == extent.Start)
        {
            block[index] = extent;
            return;
        }

        block.Insert(index, extent);
        if (block.Count == LongestBlock)
        {
            blocks.Insert(number + 1, block[(LongestBlock / 2)..]);
            block.RemoveRange(LongestBlock / 2, LongestBlock / 2);
        }
    }

    public void RemoveLast()
    {
        if (blocks is null || (blocks.Count == 1 && blocks[0].Count == 1))
        {
            this = default;
        }
        else if (blocks[^1].Count == 1)
        {
            blocks.RemoveAt(blocks.Count - 1);
        }
        else
        {
            blocks[^1].RemoveAt(blocks[^1].Count - 1);
        }
    }

    /// <summary>A second list of the same extents, which neither may write to from now on.</summary>
    public readonly ExtentList Share()
    {
        if (blocks is null)
        {
            only?.IsShared = true;
            return this;
        }

        foreach (var extent in All)
        {
            extent.IsShared = true;
        }

        return new() { blocks = blocks.ConvertAll(static block => block[..]) };
    }

    /// <summary>The index of the first extent in a block that ends after <paramref name="offset"/>.</summary>
    private static int IndexAfter(List<Extent> block, long offset)
    {
        var low = 0;
        var high = block.Count;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (block[middle].End > offset)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    /// <summary>The first block that ends after <paramref name="offset"/>, or else the last.</summary>
    private readonly int BlockAfter(long offset)
    {
        var low = 0;
        var high = blocks!.Count - 1;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (blocks[middle][^1].End > offset)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }
}
