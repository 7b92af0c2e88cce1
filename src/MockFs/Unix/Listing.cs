using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using MockFs.Storage;

namespace MockFs.Unix;

/// <summary>
/// A mock directory that is being read. Its <c>DIR*</c> is a decoy: a real one, on <c>/dev/null</c>. Code that was
/// optimised before the patches went in may hand it to libc, and then gets an error where a made-up pointer would end the
/// process. Decoys are pooled, so a listing makes no system call.
/// </summary>
internal sealed unsafe class Listing
{
    private const int End = -1;
    private const int CloseOnExec = 1;

    /// <summary><c>EIO</c>, on Linux and macOS alike.</summary>
    private const int DeviceFailure = 5;

    private static readonly ConcurrentDictionary<nint, Listing> Decoys = new();
    private static readonly ConcurrentBag<Listing> Idle = [];
    private static volatile bool hasDecoys;

    [ThreadStatic]
    private static bool isAnnounced;

    private readonly nint decoy;
    private readonly byte[] name = GC.AllocateUninitializedArray<byte>(1024, pinned: true);
    private IEnumerator<ListedName>? entries;
    private Dictionary<string, FileType>? outsiders;
    private (
        Volume Volume,
        DirectoryNode Directory,
        (string Name, FileType Type)[]? Others
    )? unread;
    private (Volume Volume, DirectoryNode Directory)? place;
    private Func<IEnumerable<ListedName>?>? unreadNames;
    private int dotsLeft;
    private bool isReal;

    private Listing(nint decoy) => this.decoy = decoy;

    /// <summary>Re-emitted code calls this before it opens a directory, to say that it will also read it through the mock.</summary>
    public static void Announce() => isAnnounced = true;

    public static bool TakeAnnouncement()
    {
        var was = isAnnounced;
        isAnnounced = false;
        return was;
    }

    public static nint Open(Volume volume, DirectoryNode directory, (string, FileType)[]? others)
    {
        if (Take() is not { } listing)
        {
            return Errno.Null(Pal.EMFILE);
        }

        listing.unread = (volume, directory, others);
        listing.place = (volume, directory);
        return listing.decoy;
    }

    /// <summary>A listing whose names are asked for when it is first read.</summary>
    public static nint Open(Func<IEnumerable<ListedName>?> names)
    {
        if (Take() is not { } listing)
        {
            return Errno.Null(Pal.EMFILE);
        }

        listing.unreadNames = names;
        return listing.decoy;
    }

    /// <summary>Answers for a real <c>DIR*</c> from now on.</summary>
    public static Listing Replace(nint real, Func<IEnumerable<ListedName>?> names)
    {
        hasDecoys = true;
        return Decoys[real] = new Listing(real) { unreadNames = names, isReal = true };
    }

    /// <summary>If libc was handed a decoy to close, it may give its address out again.</summary>
    public static nint? OpenReal(byte* path)
    {
        if (!hasDecoys)
        {
            return null;
        }

        var directory = Native.OpenDir(path);
        if (directory != 0 && Decoys.ContainsKey(directory))
        {
            Decoys.TryRemove(directory, out _);
        }

        return directory;
    }

    public static Listing? Find(nint directory) =>
        hasDecoys && Decoys.TryGetValue(directory, out var listing) ? listing : null;

    public int Read(DirectoryEntry* entry)
    {
        if (place is { } open && open.Volume.HasLost(open.Directory))
        {
            *entry = default;
            return DeviceFailure;
        }

        // .NET opens a directory when a listing is asked for, but the disk is read only when that listing is first used.
        if (unread is var (volume, directory, others))
        {
            var listing = volume.ReadNames(directory);
            outsiders = null;
            if (listing is not null && others is not null)
            {
                outsiders = others
                    .ExceptBy(listing.Select(child => child.Name), other => other.Name)
                    .ToDictionary();
                listing = listing.Concat(
                    outsiders.Keys.Select(other => new ListedName(other, default))
                );
            }

            Begin(listing);
        }
        else if (unreadNames is not null)
        {
            Begin(unreadNames());
        }

        var (text, type) = (dotsLeft == 2 ? "." : "..", FileType.Directory);
        if (dotsLeft > 0)
        {
            dotsLeft--;
        }
        else if (entries?.MoveNext() == true)
        {
            text = entries.Current.Name;
            type =
                outsiders?.TryGetValue(text, out var real) == true
                    ? real
                    : FileStatus.TypeOf(entries.Current.Kind);
        }
        else
        {
            *entry = default;
            return End;
        }

        var length = Encoding.UTF8.GetBytes(text, name);
        name[length] = 0;
        *entry = new DirectoryEntry
        {
            Name = (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(name, 0),
            NameLength = length,
            Type = type,
        };
        return 0;
    }

    /// <summary>Null if the directory is a real one, which must be closed too.</summary>
    public int? Close()
    {
        if (isReal)
        {
            Decoys.TryRemove(decoy, out _);
            return null;
        }

        entries?.Dispose();
        entries = null;
        place = null;
        outsiders = null;
        unread = null;
        unreadNames = null;
        Idle.Add(this);
        return 0;
    }

    private static Listing? Take() => Idle.TryTake(out var idle) ? idle : Create();

    private static Listing? Create()
    {
        fixed (
            byte* directory = "/dev\0"u8,
                device = "/dev/null\0"u8
        )
        {
            var decoy = Native.OpenDir(directory);
            if (decoy == 0)
            {
                return null;
            }

            var (fd, nothing) = (
                Native.DirFd(decoy),
                Native.Open(device, OpenFlags.ReadOnly | OpenFlags.CloseOnExec, 0)
            );
            _ = Native.Dup2((int)nothing, fd);
            _ = Native.SetDescriptorFlags(fd, CloseOnExec);
            _ = Native.Close(nothing);
            hasDecoys = true;
            return Decoys[decoy] = new Listing(decoy);
        }
    }

    private void Begin(IEnumerable<ListedName>? listing)
    {
        entries = listing?.GetEnumerator();
        dotsLeft = listing is null ? 0 : 2;
        unread = null;
        unreadNames = null;
    }
}
