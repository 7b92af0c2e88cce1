using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using MockFs.Storage;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>
/// A mock directory that <see cref="DirectoryCalls"/> has opened for reading. Its <c>DIR*</c> is a
/// decoy: a real one, on <c>/dev/null</c>. Code that was optimised before the patches went in may
/// hand it to libc, and then gets an error where a made-up pointer would end the process. Decoys
/// are pooled, so a listing makes no system call.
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

    // The names come from a volume's directory, with perhaps the kernel's beside them, or from a
    // function.
    private (Volume Volume, DirectoryNode Directory)? place;
    private string[]? kernelNames;
    private Func<IEnumerable<ListedName>?>? readNames;
    private bool isUnread;

    // What is left to return, in this order.
    private int dotsLeft;
    private IEnumerator<ListedName>? entriesLeft;
    private Queue<string>? kernelNamesLeft;

    /// <summary>
    /// Whether <see cref="decoy"/> is in fact a real directory, which <see cref="Replace"/> took
    /// over.
    /// </summary>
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

    public static nint Open(Volume volume, DirectoryNode directory, string[]? kernelNames)
    {
        if (Take() is not { } listing)
        {
            return Errno.Null(Pal.EMFILE);
        }

        listing.place = (volume, directory);
        listing.kernelNames = kernelNames;
        listing.isUnread = true;
        return listing.decoy;
    }

    /// <summary>A listing whose names are asked for when it is first read.</summary>
    public static nint Open(Func<IEnumerable<ListedName>?> names)
    {
        if (Take() is not { } listing)
        {
            return Errno.Null(Pal.EMFILE);
        }

        listing.readNames = names;
        listing.isUnread = true;
        return listing.decoy;
    }

    /// <summary>Answers for a real <c>DIR*</c> from now on.</summary>
    public static Listing Replace(nint real, Func<IEnumerable<ListedName>?> names)
    {
        hasDecoys = true;
        return Decoys[real] = new Listing(real)
        {
            readNames = names,
            isUnread = true,
            isReal = true,
        };
    }

    /// <summary>
    /// Opens a real directory, and forgets any decoy that had its address: libc may reuse that if
    /// it was handed the decoy to close. Null if there are no decoys, so that the real call will
    /// do.
    /// </summary>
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
        if (isUnread)
        {
            Begin();
        }

        if (Next() is not var (text, type))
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

        entriesLeft?.Dispose();
        entriesLeft = null;
        kernelNamesLeft = null;
        place = null;
        kernelNames = null;
        readNames = null;
        isUnread = false;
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

            var fd = Native.DirFd(decoy);
            var nothing = Native.Open(device, OpenFlags.ReadOnly | OpenFlags.CloseOnExec, 0);
            _ = Native.Dup2((int)nothing, fd);
            _ = Native.SetDescriptorFlags(fd, CloseOnExec);
            _ = Native.Close(nothing);
            hasDecoys = true;
            return Decoys[decoy] = new Listing(decoy);
        }
    }

    /// <summary>A directory that has been deleted since it was opened lists nothing, not even its dots.</summary>
    private void Begin()
    {
        var names = place is { } open ? open.Volume.ReadNames(open.Directory) : readNames!();
        if (names is not null && kernelNames is not null)
        {
            kernelNamesLeft = new(kernelNames.Except(names.Select(child => child.Name)));
        }

        entriesLeft = names?.GetEnumerator();
        dotsLeft = names is null ? 0 : 2;
        isUnread = false;
    }

    private (string Name, FileType Type)? Next()
    {
        if (dotsLeft > 0)
        {
            dotsLeft--;
            return (dotsLeft == 1 ? "." : "..", FileType.Directory);
        }

        if (entriesLeft?.MoveNext() == true)
        {
            return (entriesLeft.Current.Name, FileStatus.TypeOf(entriesLeft.Current.Kind));
        }

        return kernelNamesLeft is { Count: > 0 }
            ? (kernelNamesLeft.Dequeue(), FileType.Unknown)
            : null;
    }
}
