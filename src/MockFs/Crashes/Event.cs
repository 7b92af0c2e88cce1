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

/// <summary>One change in a <see cref="History"/>.</summary>
/// <param name="kind">What happened.</param>
/// <param name="node">To what. Null for a mark.</param>
/// <param name="text">Its path at the time, or a mark's words.</param>
internal sealed class Event(EventKind kind, Node? node, string text)
{
    public EventKind Kind { get; } = kind;

    public Node? Node { get; } = node;

    public string Text { get; } = text;

    /// <summary>The node's, just after.</summary>
    public Metadata Metadata { get; } = node?.Metadata ?? default;

    /// <summary>Its place in the history.</summary>
    public int Index { get; set; }

    /// <summary>The events of one step happen together.</summary>
    public int Step { get; set; }

    public bool IsSetUp { get; set; }

    /// <summary>For a name: its directory, and that one's metadata just after.</summary>
    public (DirectoryNode Node, string Name, Metadata Metadata)? Place { get; init; }

    /// <summary>For a write, where it starts. For a resize, the old length.</summary>
    public long Start { get; init; }

    /// <summary>For a write, where it ends. For a resize, the new length.</summary>
    public long End { get; init; }

    /// <summary>For a write, its bytes, at their offsets in the file. For a flush, the whole file. Only clone or read it.</summary>
    public Content? Content { get; init; }

    /// <summary>Whether it is among the changes that reach the disk in order.</summary>
    public bool IsOrdered => Kind < EventKind.Write;
}

/// <summary>A node as it was when the history first knew it.</summary>
/// <param name="Blueprint">Its description.</param>
/// <param name="Names">The names that it had from the start. None for a root, and for a node that was made later.</param>
internal sealed record Origin(Blueprint Blueprint, List<(DirectoryNode Parent, string Name)> Names);
