using MockFs.Storage;

namespace MockFs.Crashes;

internal enum EventKind
{
    /// <summary>A node gets a name: it is created, linked, or moved there.</summary>
    Name,

    /// <summary>A node loses a name: it is deleted, or moved away.</summary>
    Unname,
    Resize,
    SetMetadata,
    Write,
    Flush,

    /// <summary>The test has called <c>Mark</c>.</summary>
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

    /// <summary>The node's metadata just after the event.</summary>
    public Metadata Metadata { get; init; } = node?.Metadata ?? default;

    /// <summary>Its place in the history.</summary>
    public int Index { get; set; }

    public int Step { get; set; }

    /// <summary>Whether the test made it through the scope, so that no crash can undo it.</summary>
    public bool IsSetUp { get; set; }

    /// <summary>
    /// For a name that comes or goes: the directory, the name, and the directory's metadata just after.
    /// </summary>
    public (DirectoryNode Node, string Name, Metadata Metadata)? Place { get; init; }

    /// <summary>Where a write or a flushed range starts.</summary>
    public long Start { get; init; }

    /// <summary>Where a write or a flushed range ends. For a resize, the new length.</summary>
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
    public bool IsOrdered =>
        Kind is EventKind.Name or EventKind.Unname or EventKind.Resize or EventKind.SetMetadata;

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
