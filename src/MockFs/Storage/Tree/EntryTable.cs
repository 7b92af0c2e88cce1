namespace MockFs.Storage;

/// <summary>
/// The entries of one directory, hashed by name. It is no <c>Dictionary</c> because .NET 8's cannot look up a
/// span, and a look-up must not allocate.
/// </summary>
internal struct EntryTable(NameComparer names)
{
    private const int SmallestIndexed = 128;

    private Entry?[] buckets = [];
    private Entry[]? sorted;
    private ListedName[]? listed;
    private NameIndex? index;
    private int changesSinceListed = int.MaxValue;

    public int Count { get; private set; }

    public readonly Entry? Find(ReadOnlySpan<char> name)
    {
        if (Count == 0)
        {
            return null;
        }

        var hash = names.HashOf(name);
        for (
            var entry = buckets[hash & (buckets.Length - 1)];
            entry is not null;
            entry = entry.Next
        )
        {
            if (entry.Hash == hash && names.AreSame(name, entry.Name))
            {
                return entry;
            }
        }

        return null;
    }

    public void Add(Entry entry)
    {
        if (Count == buckets.Length)
        {
            var all = ToArray();
            buckets = new Entry?[Math.Max(2, Count * 4)];
            foreach (var moved in all)
            {
                Insert(moved);
            }
        }

        entry.Hash = names.HashOf(entry.Name);
        Insert(entry);
        Count++;
        NoteChange(entry, isAdded: true);
    }

    public void Remove(Entry entry)
    {
        ref var head = ref buckets[entry.Hash & (buckets.Length - 1)];
        if (head == entry)
        {
            head = entry.Next;
        }
        else
        {
            var previous = head!;
            while (previous.Next != entry)
            {
                previous = previous.Next!;
            }

            previous.Next = entry.Next;
        }

        entry.Next = null;
        Count--;
        NoteChange(entry, isAdded: false);
    }

    /// <summary>The entries in ordinal order. The array is shared, and never changed.</summary>
    public Entry[] Sorted()
    {
        if (sorted is null)
        {
            sorted = ToArray();
            Array.Sort(
                Array.ConvertAll(sorted, entry => entry.Name),
                sorted,
                StringComparer.Ordinal
            );
        }

        return sorted;
    }

    /// <summary>The names in ordinal order, which later changes leave as they are.</summary>
    public IEnumerable<ListedName> Names()
    {
        if (listed is null && index is null)
        {
            listed = Array.ConvertAll(Sorted(), static entry => entry.Listed);

            // A large directory that is listed again after few changes will probably be listed often.
            if (Count >= SmallestIndexed && changesSinceListed < Count / 8)
            {
                index = new NameIndex(listed);
            }
        }

        changesSinceListed = 0;
        return listed ?? index!.Read();
    }

    private void NoteChange(Entry entry, bool isAdded)
    {
        sorted = null;
        listed = null;
        if (index is not null && !index.TryNote(entry, isAdded))
        {
            index = null;
        }

        if (changesSinceListed < int.MaxValue)
        {
            changesSinceListed++;
        }
    }

    private readonly Entry[] ToArray()
    {
        var all = Count == 0 ? [] : new Entry[Count];
        var count = 0;
        foreach (var head in buckets)
        {
            for (var entry = head; entry is not null; entry = entry.Next)
            {
                all[count++] = entry;
            }
        }

        return all;
    }

    private readonly void Insert(Entry entry)
    {
        ref var head = ref buckets[entry.Hash & (buckets.Length - 1)];
        entry.Next = head;
        head = entry;
    }
}
