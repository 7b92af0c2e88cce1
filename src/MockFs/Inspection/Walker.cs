using System.Collections;
using MockFs.Config;
using MockFs.Storage;

namespace MockFs.Inspection;

/// <summary>
/// The sequence that <see cref="MockScope.Walk"/> returns. It reads one directory at a time, and
/// calls the options' functions with no lock held.
/// </summary>
internal sealed class Walker : IEnumerable<MockEntry>
{
    private readonly Volume volume;
    private readonly Visit root;
    private readonly WalkOptions options;
    private readonly Glob? include;
    private readonly Glob? exclude;

    public Walker(Volume volume, DirectoryNode directory, string path, WalkOptions options)
    {
        if (
            options.MaxDepth < 0
            || options.Include is null
            || options.Exclude is null
            || options.Kinds is 0 or > EntryKind.All
        )
        {
            throw new ArgumentException(
                "MaxDepth cannot be negative, Kinds must name a kind, and Include and Exclude cannot be null.",
                nameof(options)
            );
        }

        this.volume = volume;
        this.options = options;
        root = new Visit(
            new MockEntry(volume.Syntax.TrimEnd(path), "", 0, directory),
            directory,
            null,
            null
        );
        include =
            options.Include.Count == 0
                ? null
                : new Glob(options.Include, volume.CaseSensitive, nameof(options));
        exclude =
            options.Exclude.Count == 0
                ? null
                : new Glob(options.Exclude, volume.CaseSensitive, nameof(options));
    }

    public IEnumerator<MockEntry> GetEnumerator()
    {
        // Each queue is what is left of one directory. Depth first takes from the newest, breadth first from the oldest.
        var pending = new LinkedList<Lazy<Queue<Visit>>>([new(() => Read(root))]);
        while (pending.First?.Value.Value is { } siblings)
        {
            if (!siblings.TryDequeue(out var visit))
            {
                pending.RemoveFirst();
                continue;
            }

            var entry = visit.Entry;
            if (exclude?.IsMatch(entry.RelativePath) == true)
            {
                continue;
            }

            if (visit.Problem is { } problem)
            {
                options.OnError?.Invoke(
                    new IOException($"The link '{entry.Path}' {problem}, so it was not followed.")
                );
            }

            if (ShouldList(entry))
            {
                yield return entry;
            }

            if (visit.Directory is not null && ShouldEnter(entry))
            {
                var contents = new Lazy<Queue<Visit>>(() => Read(visit));
                if (options.BreadthFirst)
                {
                    pending.AddLast(contents);
                }
                else
                {
                    pending.AddFirst(contents);
                }
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private bool ShouldList(MockEntry entry) =>
        (entry.Kind & options.Kinds) != 0
        && (include is null || include.IsMatch(entry.RelativePath))
        && (options.Filter is null || options.Filter(entry));

    private bool ShouldEnter(MockEntry entry) =>
        (options.MaxDepth is null || entry.Depth < options.MaxDepth)
        && (options.Descend is null || options.Descend(entry));

    private Queue<Visit> Read(Visit parent)
    {
        try
        {
            Visit[] visits;
            lock (volume.Gate)
            {
                visits =
                    options.MaxDepth == 0
                        ? []
                        : Array.ConvertAll(parent.Directory!.List(), entry =>
                            Describe(parent, entry)
                        );
            }

            return new(
                options.Sort is null
                    ? visits
                    : visits.OrderBy(visit => visit.Entry, Comparer<MockEntry>.Create(options.Sort))
            );
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException
                && options.OnError is not null
            )
        {
            options.OnError(
                new IOException(
                    $"The directory '{parent.Entry.Path}' cannot be read. {exception.Message}",
                    exception
                )
            );
            return new();
        }
    }

    private Visit Describe(Visit parent, Entry entry)
    {
        var node = entry.Node;
        string? problem = null;
        if (node is LinkNode && options.FollowLinks)
        {
            var error = volume.Find(entry.GetPath(), Follow.Always, out var target, asOwner: true);
            if (error == Error.LinkLoop || (error == Error.None && parent.IsInside(target.Node)))
            {
                problem = "makes a cycle";
            }
            else if (error != Error.None)
            {
                problem = "leads nowhere";
            }
            else
            {
                node = target.Node;
            }
        }

        var path = Path.Join(parent.Entry.Path, entry.Name);
        var relativePath = Keys.Join(parent.Entry.RelativePath, entry.Name);
        return new(
            new MockEntry(
                path,
                relativePath,
                parent.Entry.Depth + 1,
                node,
                (entry.Node as LinkNode)?.Target
            ),
            node as DirectoryNode,
            parent,
            problem
        );
    }

    /// <summary>An entry that the walk has met. Its problem says why a link could not be followed.</summary>
    private sealed record Visit(
        MockEntry Entry,
        DirectoryNode? Directory,
        Visit? Parent,
        string? Problem
    )
    {
        /// <summary>Whether entering <paramref name="node"/> would come back to a directory that the walk is in.</summary>
        public bool IsInside(Node node)
        {
            for (var visit = this; visit is not null; visit = visit.Parent)
            {
                if (visit.Directory == node || visit.Directory!.Entry.IsBelow(node))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
