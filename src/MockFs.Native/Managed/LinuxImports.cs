using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MockFs.Routing;
using MockFs.Storage;
using MockFs.Unix;
using MockFs.UnixApi;

namespace MockFs.Native;

/// <summary>Serves the C library's functions with the core's stand-ins. Each returns null to let the real one run, with the arguments as it has left them.</summary>
internal static unsafe class LinuxImports
{
    private const int CurrentDirectory = -100;
    private const int RemovesDirectory = 0x200;
    private const int NoReplace = 1;

    private static readonly string[] OnHandles =
    [
        .. "close fsync fdatasync flock fcntl fcntl64 fchmod ftruncate ftruncate64 lseek lseek64 posix_fadvise posix_fadvise64".Split(
            ' '
        ),
        .. "read write pread pread64 pwrite pwrite64".Split(' '),
        // A mock does not serve these.
        .. "fstat fstat64 fstatfs fstatvfs fchown futimens ioctl lockf fallocate posix_fallocate sync_file_range dup dup2 fdopen fgetxattr fsetxattr".Split(
            ' '
        ),
    ];

    public static int? HandleArgumentOf(string name) =>
        name switch
        {
            "mmap" or "mmap64" => 4,
            "__fxstat" or "__fxstat64" => 1,
            _ => OnHandles.Contains(name) ? 0 : null,
        };

    public static Func<Arguments, Answer?>? Find(string name) =>
        name switch
        {
            "open" or "open64" => call => Open(call, 0, call.Int(1), call.Int(2)),
            "openat" or "openat64" => call => Open(call, 1, call.Int(2), call.Int(3)),
            "creat" or "creat64" => call =>
                Open(
                    call,
                    0,
                    LinuxOpenFlags.WriteOnly | LinuxOpenFlags.Create | LinuxOpenFlags.Truncate,
                    call.Int(1)
                ),
            "access" => call =>
                Answer.Of(MetadataCalls.Access(ref PathAt(call, 0), (Permission)call.Int(1))),
            "chmod" => call =>
                Answer.Of(MetadataCalls.ChMod(ref PathAt(call, 0), (UnixFileMode)call.Int(1))),
            "fchmodat" => call =>
                Answer.Of(MetadataCalls.ChMod(ref PathIn(call, 1), (UnixFileMode)call.Int(2))),
            "mkdir" => call =>
                Answer.Of(DirectoryCalls.MkDir(ref PathAt(call, 0), (UnixFileMode)call.Int(1))),
            "mkdirat" => call =>
                Answer.Of(DirectoryCalls.MkDir(ref PathIn(call, 1), (UnixFileMode)call.Int(2))),
            "rmdir" => call => Answer.Of(DirectoryCalls.RmDir(ref PathAt(call, 0))),
            "unlink" => call => Answer.Of(NameCalls.Unlink(ref PathAt(call, 0))),
            "unlinkat" => call =>
                Answer.Of(
                    (call.Int(2) & RemovesDirectory) != 0
                        ? DirectoryCalls.RmDir(ref PathIn(call, 1))
                        : NameCalls.Unlink(ref PathIn(call, 1))
                ),
            "rename" => call =>
                Answer.Of(NameCalls.Rename(ref PathAt(call, 0), ref PathAt(call, 1))),
            "renameat" => call =>
                Answer.Of(NameCalls.Rename(ref PathIn(call, 1), ref PathIn(call, 3))),
            "renameat2" => RenameWithFlags,
            "link" => call => Answer.Of(NameCalls.Link(ref PathAt(call, 0), ref PathAt(call, 1))),
            "linkat" => call => Answer.Of(NameCalls.Link(ref PathIn(call, 1), ref PathIn(call, 3))),
            "symlink" => call =>
                Answer.Of(NameCalls.SymLink(ref PathAt(call, 0), ref PathAt(call, 1))),
            "symlinkat" => call =>
                Answer.Of(NameCalls.SymLink(ref PathAt(call, 0), ref PathIn(call, 2))),
            "readlink" => call =>
                Answer.Of(NameCalls.ReadLink(ref PathAt(call, 0), (byte*)call[1], Count(call, 2))),
            "realpath" => RealPath,
            "close" => call => Answer.Of(OpenCalls.Close(call[0])),
            "fsync" or "fdatasync" => call => Answer.Of(ByteCalls.FSync(ref call[0])),
            "flock" => Lock,
            "fcntl" or "fcntl64" => Control,
            "fchmod" => call =>
                Answer.Of(MetadataCalls.FChMod(ref call[0], (UnixFileMode)call.Int(1))),
            "ftruncate" or "ftruncate64" => call =>
                Answer.Of(ByteCalls.FTruncate(ref call[0], call[1])),
            "lseek" or "lseek64" => call =>
                Answer.Of(ByteCalls.LSeek(ref call[0], call[1], (SeekOrigin)call.Int(2))),
            "posix_fadvise" or "posix_fadvise64" => call =>
                Answer.Of(ByteCalls.PosixFAdvise(ref call[0], call[1], call[2], call.Int(3))),
            "read" => call =>
                Answer.Of(ByteCalls.Read(ref call[0], (byte*)call[1], Count(call, 2))),
            "pread" or "pread64" => call =>
                Answer.Of(ByteCalls.PRead(ref call[0], (byte*)call[1], Count(call, 2), call[3])),
            "write" => Write,
            "pwrite" or "pwrite64" => call =>
                Answer.Of(ByteCalls.PWrite(ref call[0], (byte*)call[1], Count(call, 2), call[3])),
            _ => null,
        };

    private static ref byte* PathAt(Arguments call, int index) =>
        ref *(byte**)Unsafe.AsPointer(ref call[index]);

    /// <summary>For a path that starts at the descriptor before it. It is made full, after which that descriptor has no say.</summary>
    private static ref byte* PathIn(Arguments call, int index)
    {
        var argument = new PathArgument(index, Use.Read) { FollowsDirectory = true };
        if (
            call.Int(index - 1) != CurrentDirectory
            && argument.ReadFullPath(call, Router.Active) is { } path
        )
        {
            argument.Replace(call, path);
        }

        return ref PathAt(call, index);
    }

    /// <summary>A library may declare a length as an <c>int</c>, which leaves the upper half of the register open.</summary>
    private static int Count(Arguments call, int index) =>
        call.Int(index) < 0 ? int.MaxValue : call.Int(index);

    private static Answer? Open(Arguments call, int index, int value, int mode)
    {
        var flags = new LinuxOpenFlags(value);
        ref var name = ref index == 0 ? ref PathAt(call, 0) : ref PathIn(call, index);
        if (flags.IsUnnamed)
        {
            // That is what a file system without them says, and callers then make a file with a name.
            const int NotSupported = 95;
            return new(-1, NotSupported);
        }

        if (OpenCalls.Open(ref name, flags.ToPortable(), (UnixFileMode)mode) is not { } fd)
        {
            return null;
        }

        var answer = Answer.Of(fd);
        switch (Handles.Find(fd))
        {
            case OpenFile { Node: not DirectoryNode } when flags.NeedsDirectory:
                OpenCalls.Close(fd);
                return Answer.Of(Errno.Fail(Pal.ENOTDIR));
            case OpenFile file when flags.Appends:
                file.Options |= OpenOptions.Append;
                break;
            case MovedFile moved when flags.Appends:
                moved.Append();
                break;
        }

        return answer;
    }

    private static Answer? Write(Arguments call)
    {
        using var use = new HandleUse(ref call[0]);
        if (Handles.Find(call[0]) is OpenFile file && file.Has(OpenOptions.Append))
        {
            lock (file.Volume.Gate)
            {
                file.Position = file.Node.Length;
                return Answer.Of(ByteCalls.Write(ref call[0], (byte*)call[1], Count(call, 2)));
            }
        }

        return Answer.Of(ByteCalls.Write(ref call[0], (byte*)call[1], Count(call, 2)));
    }

    private static Answer? RenameWithFlags(Arguments call)
    {
        if (call.Int(4) == 0)
        {
            return Answer.Of(NameCalls.Rename(ref PathIn(call, 1), ref PathIn(call, 3)));
        }

        // EINVAL is what a file system says of a flag that it lacks.
        if (call.Int(4) != NoReplace)
        {
            return Answer.Of(Errno.Fail(Pal.EINVAL));
        }

        if (Path.Exists(Marshal.PtrToStringUTF8((nint)PathIn(call, 3))))
        {
            return Answer.Of(Errno.Fail(Pal.EEXIST));
        }

        return Answer.Of(NameCalls.Rename(ref PathIn(call, 1), ref PathIn(call, 3)));
    }

    private static Answer? RealPath(Arguments call)
    {
        const int LongestPath = 4096;
        var result = NameCalls.RealPath(ref PathAt(call, 0));
        if (result is not { } text || text == 0 || call[1] == 0)
        {
            return Answer.Of(result);
        }

        var fits = MockPath.TryWrite(Marshal.PtrToStringUTF8(text)!, (byte*)call[1], LongestPath);
        Marshal.FreeCoTaskMem(text);
        return Answer.Of(fits ? call[1] : Errno.Null(Pal.ENAMETOOLONG));
    }

    private static Answer? Lock(Arguments call)
    {
        var operation = (LockOperation)call.Int(1);
        var busy = UnixApi.Native.ToPlatformError(Pal.EAGAIN);
        return LockWait.Run(
            call[0],
            () => Answer.Of(OpenCalls.FLock(ref call[0], operation)),
            answer =>
                answer == new Answer(-1, busy) && !operation.HasFlag(LockOperation.NonBlocking)
        );
    }

    private static Answer? Control(Arguments call)
    {
        const int GetDescriptorFlags = 1;
        const int SetDescriptorFlags = 2;
        const int GetStatusFlags = 3;
        const int SetLock = 6;
        const int SetLockAndWait = 7;
        using var use = new HandleUse(ref call[0]);
        if (!Handles.IsFake(call[0]) || Handles.Find(call[0]) is not OpenFile file)
        {
            return null;
        }

        var range = (RangeRequest*)call[2];
        return call.Int(1) switch
        {
            GetDescriptorFlags => new(1, 0),
            SetDescriptorFlags => new(0, 0),
            GetStatusFlags => new(AccessModeOf(file), 0),
            SetLock or SetLockAndWait when range->Origin == 0 => Answer.Of(
                OpenCalls.LockFileRegion(ref call[0], range->Start, range->Length, range->Kind)
            ),
            _ => null,
        };
    }

    private static int AccessModeOf(OpenFile file)
    {
        if (!file.Access.HasFlag(Access.Write))
        {
            return LinuxOpenFlags.ReadOnly;
        }

        return file.Access.HasFlag(Access.Read)
            ? LinuxOpenFlags.ReadWrite
            : LinuxOpenFlags.WriteOnly;
    }

    /// <summary><c>struct flock</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct RangeRequest(
        RangeLock Kind,
        short Origin,
        long Start,
        long Length
    );
}
