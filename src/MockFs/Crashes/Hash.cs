using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>A 64-bit hash, since <see cref="HashCode"/>'s 32 would take two of ten thousand states for one too often.</summary>
internal sealed class Hash
{
    private const int BlockSize = 4096;

    public ulong Value { get; private set; } = 0x243F_6A88_85A3_08D3;

    public void Add(long number)
    {
        var high = Math.BigMul(Value ^ (ulong)number, 0x9E37_79B9_7F4A_7C15, out var low);
        Value = (high ^ low) + 0x1319_8A2E_0370_7344;
    }

    public void Add(string? text)
    {
        Add(text?.Length ?? -1);
        foreach (var unit in text ?? "")
        {
            Add(unit);
        }
    }

    /// <summary>Adds a file's length, and its blocks that meet the ranges, which are in order. Blocks of zeros are left out, so that a hole is the same.</summary>
    public void Add(Content content, IEnumerable<(long Start, long End)> ranges)
    {
        Span<byte> block = stackalloc byte[BlockSize];
        var next = 0L;
        foreach (var (start, end) in ranges)
        {
            for (
                next = Math.Max(next, start / BlockSize);
                next * BlockSize < Math.Min(end, content.Length);
                next++
            )
            {
                block[content.Read(next * BlockSize, block)..].Clear();
                var words = MemoryMarshal.Cast<byte, long>(block);
                words = words[..(words.LastIndexOfAnyExcept(0) + 1)];
                if (!words.IsEmpty)
                {
                    Add((next << 10) | (uint)words.Length);
                }

                foreach (var word in words)
                {
                    Add(word);
                }
            }
        }

        Add(content.Length);
    }
}
