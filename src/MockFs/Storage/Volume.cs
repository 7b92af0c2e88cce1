namespace MockFs.Storage;

/// <summary>How a <see cref="Volume"/> behaves.</summary>
internal readonly record struct VolumeSettings(
    Rules Rules,
    Syntax Syntax,
    bool CaseSensitive,
    User User,
    UnixFileMode Umask,
    TimeProvider Clock,
    long Capacity,
    int MaxOpenFiles,
    int? ShuffleSeed
);

/// <summary>
/// One mock's file system: a small kernel behind one lock. Its operations, in the other parts of this class, return an
/// <see cref="Error"/> and pass through a <see cref="Call"/>. This part holds the state and the steps that they share;
/// those steps check nothing, and expect <see cref="Gate"/> to be held.
/// </summary>
internal sealed partial class Volume
{
    private readonly VolumeSettings settings;
    private Watchers? watchers;
    private Tunnel? tunnel;
    private DirectoryNode? installedDirectory;
    private string? currentPath;
    private readonly long installTime;
    private long lastId;

    public Volume(VolumeSettings settings, string startPath)
    {
        this.settings = settings;
        NameComparer = NameComparer.For(settings.CaseSensitive, Traits);
        MainDrive = new Drive(0, settings.Capacity);
        StartPath = startPath;
        Journal = new Journal(this);
        installTime = Now;
    }

    public Lock Gate { get; } = new();

    public VolumeSettings Settings => settings;

    public long NodesMade => lastId;

    public Rules Rules => settings.Rules;

    public Syntax Syntax => settings.Syntax;

    public Traits Traits => settings.Rules.Traits;

    public User User => settings.User;

    public bool CaseSensitive => settings.CaseSensitive;

    public NameComparer NameComparer { get; }

    public Journal Journal { get; }

    public Watchers Watchers => LazyInitializer.EnsureInitialized(ref watchers);

    public IObserver? Observer { get; set; }

    public IHistory? History { get; set; }

    /// <summary>Hears of names and metadata. Unless another is set, that is the <see cref="History"/>.</summary>
    public INameListener? Listener
    {
        get => field ?? History;
        set;
    }

    /// <summary>How many files have a <see cref="Mapping"/>.</summary>
    public int MappedFiles { get; set; }

    /// <summary>Tells the full paths that someone else answers for. They are never listed, or a recursive delete would go on into them.</summary>
    public Predicate<string>? IsForeign { get; set; }

    /// <summary>The current directory for as long as <see cref="CurrentDirectory"/> is null.</summary>
    public string StartPath { get; }

    /// <summary>Null while the volume is being built, and when it starts in a directory that it does not have.</summary>
    public DirectoryNode? CurrentDirectory { get; private set; }

    /// <summary>False while the volume is being built; what is added until then is original.</summary>
    public bool IsInstalled { get; private set; }

    /// <summary>How often <see cref="Reset"/> has been called.</summary>
    public int Resets { get; private set; }

    public long Now =>
        settings.Clock == TimeProvider.System
            ? DateTime.UtcNow.Ticks
            : settings.Clock.GetUtcNow().UtcTicks;

    /// <summary>Ends the building: this state is the one that <see cref="Reset"/> returns to.</summary>
    public void Install()
    {
        if (this.Find(StartPath, Follow.Always, out var entry, asOwner: true) == Error.None)
        {
            CurrentDirectory = installedDirectory = entry.Node as DirectoryNode;
        }

        IsInstalled = true;
    }

    public void Reset()
    {
        // The journal learns of what pointers wrote only when that is stored.
        StoreViews();
        Journal.Rewind();
        Resets++;
        ForgetMisses();
        tunnel = null;
        roots.FindAll(root => !root.IsOriginal).ForEach(RemoveRoot);
        (CurrentDirectory, currentPath) = (installedDirectory, null);
        foreach (var file in openFiles)
        {
            file.Entry.IsDeletePending = false;
            file.Options &= ~OpenOptions.DeleteOnClose;
        }
    }

    /// <summary>A path made absolute against the current directory, by its text alone.</summary>
    public string Qualify(ReadOnlySpan<char> path)
    {
        var tidy = Tidy(path).ToString();
        if (Syntax.IsFullyQualified(tidy))
        {
            return tidy;
        }

        // A deleted directory has no full path.
        var current = CurrentDirectory?.Entry.GetPath();
        return Syntax.GetFullPath(tidy, Syntax.IsFullyQualified(current) ? current! : StartPath);
    }

    /// <summary>A path as the system would pass it to the disk. .NET has prepared it only for the host.</summary>
    public ReadOnlySpan<char> Tidy(ReadOnlySpan<char> path) =>
        Syntax.IsTidiedByHost ? Syntax.WithOwnRoot(path) : Rules.Tidy(Syntax.WithOwnRoot(path));

    /// <summary>Makes a node, as yet without a name, from its description.</summary>
    public Node Build(Blueprint blueprint, Drive drive)
    {
        Node node = blueprint.Kind switch
        {
            EntryKind.File => new FileNode(blueprint.Content?.Clone() ?? new Content())
            {
                Generator = blueprint.Generator,
            },
            EntryKind.Directory => new DirectoryNode(this) { Source = blueprint.Source },
            _ => new LinkNode(blueprint.LinkTarget!)
            {
                IsDirectoryLink = blueprint.IsDirectoryLink,
            },
        };
        Initialize(
            node,
            drive,
            node is FileNode ? Metadata.FileMode : Metadata.DirectoryMode,
            IsInstalled && !blueprint.IsDeclared ? Now : installTime
        );
        Apply(node, blueprint.Metadata);
        node.IsMirror = blueprint.IsMirror;
        if (node is FileNode file)
        {
            Charge(file, file.Content.Stored);
        }
        else if (node is DirectoryNode directory)
        {
            directory.Reserve(blueprint.Source?.Stored ?? 0);
            if (blueprint.Drive is { } spec)
            {
                Mount(directory, spec);
            }
        }

        return node;
    }

    /// <summary>Gives a node a name, as part of the installed tree or as a change to it.</summary>
    public Entry Attach(DirectoryNode directory, Entry entry, long? time = null)
    {
        if (IsInstalled)
        {
            Touch(directory, time ?? Now);
        }
        else
        {
            entry.IsOriginal = entry.Node.IsOriginal = true;
        }

        directory.Add(entry);
        Listener?.Named(entry);
        return entry;
    }

    /// <summary>Takes a name away, and frees the space if nothing else holds the node.</summary>
    public void Detach(Entry entry)
    {
        for (var file = entry.Node.Opens?.First; file is not null; file = file.Next)
        {
            if (file.Entry == entry)
            {
                file.KeepPath();
            }
        }

        Listener?.Unnamed(entry);
        entry.Parent!.Remove(entry);
        Release(entry.Node);
    }

    public void Apply(Node node, in MetadataChange change)
    {
        node.Metadata.Apply(change, node.Kind, Traits);
        Listener?.Relabelled(node);
    }

    /// <summary>Stores what has been written through memory maps so far.</summary>
    public void StoreViews()
    {
        foreach (var file in MappedFiles == 0 ? [] : openFiles)
        {
            (file.Node as FileNode)?.Mapping?.WriteBack();
        }
    }

    public void Notify(Entry entry, Change change) => watchers?.Notify(entry, change);

    /// <summary>Linux's default, relatime: a read counts if it is the first since a change, or the first in a day.</summary>
    public void Visit(Node node)
    {
        var (now, last) = (Now, node.Metadata.AccessTime);
        if (
            (
                last <= node.Metadata.WriteTime
                || last <= node.Metadata.ChangeTime
                || now - last >= TimeSpan.TicksPerDay
            ) && !node.Drive.IsReadOnly
        )
        {
            Journal.Remember(node);
            node.Metadata.AccessTime = now;
        }
    }

    private Call Begin(
        FileOperation operation,
        ReadOnlySpan<char> path,
        ReadOnlySpan<char> destination = default
    ) => new(this, operation, path, destination);

    private Call Begin(FileOperation operation, OpenFile file, long cutAt = 0) =>
        new(this, operation, default, default, file, cutAt);

    private void Initialize(Node node, Drive drive, UnixFileMode mode, long time)
    {
        node.Drive = drive;
        node.Id = ++lastId;
        node.Metadata = new Metadata
        {
            Mode = node is LinkNode ? Metadata.DirectoryMode : mode & ~settings.Umask,
            UserId = User.Id,
            GroupId = User.GroupId,
            Attributes = node is FileNode ? Traits.FileAttributes : 0,
            ShowsCreationTime = Traits.KeepsCreationTime,
            CreationTime = time,
            WriteTime = time,
            AccessTime = time,
            ChangeTime = time,
        };
    }

    /// <summary>Adds a node that the code under test made.</summary>
    private Entry Create(in Lookup at, Node node, UnixFileMode mode)
    {
        var now = Now;
        Initialize(node, at.Parent.Drive, mode, now);
        if ((at.Parent.Metadata.Mode & UnixFileMode.SetGroup) != 0)
        {
            node.Metadata.GroupId = at.Parent.Metadata.GroupId;
            node.Metadata.Mode |= node is DirectoryNode ? UnixFileMode.SetGroup : 0;
        }

        var entry = Attach(at.Parent, new Entry(at.Name.ToString(), node), now);
        TunnelFor(node)?.Arrive(entry, now);
        Notify(entry, Change.Created);
        return entry;
    }

    /// <summary>Removes an entry for the code under test.</summary>
    private void Delete(Entry entry, Change change = Change.Deleted)
    {
        var now = Now;
        Notify(entry, change);
        Touch(entry.Parent!, now);
        Journal.Remember(entry.Node);
        entry.Node.Metadata.ChangeTime = now;
        TunnelFor(entry.Node)?.Leave(entry, now);
        Detach(entry);
    }

    private Tunnel? TunnelFor(Node node) =>
        Traits.TunnelsCreationTime && node is FileNode ? tunnel ??= new() : null;

    private static void Release(Node node)
    {
        if (node is FileNode { Links: 0, Opens: null } file)
        {
            Charge(file, 0);
        }

        (node as DirectoryNode)?.Reserve(0);
    }

    /// <summary>Call before changing a node's content or entries.</summary>
    private void Touch(Node node, long time)
    {
        Journal.Remember(node);
        node.Metadata.WriteTime = node.Metadata.ChangeTime = time;
    }
}
