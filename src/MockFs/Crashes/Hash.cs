using System.Runtime.InteropServices;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>A 64-bit hash, since <see cref="HashCode"/>'s 32 would take two of ten thousand states for one too often.</summary>
internal sealed class Hash
{
    private const int BlockSize = 4096;

    public ulong Value { get; private set; } = 0x243F_6A88_85A3_08D3;

    public static ulong Of(params ReadOnlySpan<long> numbers)
    {
        var hash = new Hash();
        foreach (var number in numbers)
        {
            hash.Add(number);
        }

        return hash.Value;
    }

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

    /// <summary>Adds a file's length and its blocks. Blocks of zeros are left out, so that a hole is the same.</summary>
    public void Add(Content content)
    {
        Span<byte> block = stackalloc byte[BlockSize];
        var number = 0L;
        foreach (var (start, end) in content.DataRanges())
        {
            // Two ranges may share a block, which is added only once.
            number = Math.Max(number, start / BlockSize);
            while (number * BlockSize < end)
            {
                var count = content.Read(number * BlockSize, block);
                block[count..].Clear();
                AddBlock(number, MemoryMarshal.Cast<byte, long>(block));
                number++;
            }
        }

        Add(content.Length);
    }

    private void AddBlock(long number, ReadOnlySpan<long> words)
    {
        words = words[..(words.LastIndexOfAnyExcept(0) + 1)];
        if (words.IsEmpty)
        {
            return;
        }

        Add(number);
        Add(words.Length);
        foreach (var word in words)
        {
            Add(word);
        }
    }
}
