using MockFs.Storage;

namespace MockFs.Crashes;

internal enum EventKind
{
    Name,
    Unname,
    Resize,
    Relabel,
    Write,
    Flush,
    Mark,
}

/// <summary>One change in a <see cref="History"/>. The events of one operation form a step, and happen together.</summary>
/// <param name="kind">What happened.</param>
/// <param name="node">To what. Null for a mark.</param>
/// <param name="text">Its path at the time, or a mark's words.</param>
internal sealed class Event(EventKind kind, Node? node, string text)
{
    public EventKind Kind { get; } = kind;

    public Node? Node { get; } = node;

    public string Text { get; } = text;

    /// <summary>The node's, just after.</summary>
    public Metadata Metadata { get; init; } = node?.Metadata ?? default;

    /// <summary>Its place in the history.</summary>
    public int Index { get; set; }

    public int Step { get; set; }

    /// <summary>Whether the test made it through the scope, so that no crash can undo it.</summary>
    public bool IsSetUp { get; set; }

    /// <summary>For a name: its directory, and that one's metadata just after.</summary>
    public (DirectoryNode Node, string Name, Metadata Metadata)? Place { get; init; }

    /// <summary>Where a write or a flushed range starts.</summary>
    public long Start { get; init; }

    /// <summary>Where a write or a flushed range ends, or a resized file.</summary>
    public long End { get; init; }

    /// <summary>The file's length before a write or a resize.</summary>
    public long LengthBefore { get; init; }

    /// <summary>A write's bytes, at their offsets in the file. Only read it.</summary>
    public Content? Content { get; init; }

    public bool IsThroughView { get; init; }

    /// <summary>Whether it is no write of the code's, but the zeros that a truncation puts in the rest of its last sector.</summary>
    public bool IsZeroing { get; init; }

    public FlushKind FlushKind { get; init; }

    /// <summary>Whether it is among the changes that reach the disk in order.</summary>
    public bool IsOrdered => Kind < EventKind.Write;

    /// <summary>Whether it is a write that makes its file longer.</summary>
    public bool Appends => Kind == EventKind.Write && End > LengthBefore;

    /// <summary>The file's length after a write or a resize.</summary>
    public long LengthAfter => Kind == EventKind.Resize ? End : Math.Max(End, LengthBefore);

    /// <summary>A copy for another place in a history.</summary>
    public Event At(int index)
    {
        var copy = (Event)MemberwiseClone();
        copy.Index = index;
        return copy;
    }
}

/// <summary>Searches in a list of events that is in the history's order.</summary>
internal static class EventList
{
    public static int CountBefore(this IReadOnlyList<Event> events, int index)
    {
        var (low, high) = (0, events.Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = events[middle].Index < index ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public static Event? LastBefore(this IReadOnlyList<Event> events, int index)
    {
        var count = events.CountBefore(index);
        return count == 0 ? null : events[count - 1];
    }

    /// <summary>Those from one index up to another, which is left out.</summary>
    public static IEnumerable<Event> Between(this IReadOnlyList<Event> events, int from, int to)
    {
        var end = events.CountBefore(to);
        for (var position = events.CountBefore(from); position < end; position++)
        {
            yield return events[position];
        }
    }
}

/// <summary>A node as it was when the history first knew it.</summary>
/// <param name="Blueprint">Its description.</param>
/// <param name="Names">The names that it had from the start. None for a root, and for a node that was made later.</param>
internal sealed record Origin(Blueprint Blueprint, List<(DirectoryNode Parent, string Name)> Names);
