using System.ComponentModel;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using MockFs.Children;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// A set of Linux's Landlock rules: the places that may be changed. They bind the thread that takes them on, for good, and every
/// process that it starts. So each start gets a thread that does nothing else.
/// </summary>
internal sealed unsafe partial class Landlock : ICell
{
    // The numbers of the system calls, and of the flags, are the same on x64 and arm64.
    private const int CreateRuleset = 444;
    private const int AddRule = 445;
    private const int RestrictSelf = 446;
    private const int AsksForVersion = 1;
    private const int PathBeneath = 1;
    private const int SetNoNewPrivileges = 38;
    private const int OpensOnlyPath = 0x20_0000 | 0x8_0000;

    /// <summary>The first version that covers truncation, of Linux 6.2.</summary>
    private const int LeastVersion = 3;

    private readonly int ruleset;

    /// <exception cref="NotSupportedException">The system cannot confine.</exception>
    public Landlock()
    {
        RequireVersion();
        var handled = Rights.ChangeTree;
        ruleset = (int)Call(CreateRuleset, (nint)(&handled), sizeof(Rights), 0, 0);
        Require(ruleset >= 0, "Landlock gives no set of rules");
    }

    [Flags]
    private enum Rights : ulong
    {
        WriteFile = 1 << 1,

        /// <summary>A bit for removing a folder, one for removing a file, and one for making each kind of entry.</summary>
        RemoveAndMake = 0x1FF << 4,

        /// <summary>Links and moves between folders.</summary>
        Refer = 1 << 13,
        Truncate = 1 << 14,
        ChangeFile = WriteFile | Truncate,
        ChangeTree = ChangeFile | RemoveAndMake | Refer,
    }

    /// <summary>Lets a file, or all that is below a folder, be changed. A path that leads nowhere, or to a pipe, needs no rule.</summary>
    public void Allow(string path)
    {
        var descriptor = Open(path, OpensOnlyPath);
        if (descriptor < 0)
        {
            return;
        }

        var isFolder = OnDisk.Disk.Host.Look(descriptor) is { IsDirectory: true };
        var rule = new Rule(isFolder ? Rights.ChangeTree : Rights.ChangeFile, descriptor);
        _ = Call(AddRule, ruleset, PathBeneath, (nint)(&rule), 0);
        _ = UnixApi.Native.Close(descriptor);
    }

    public T Run<T>(Func<T> start)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                // This thread's call is the real one.
                Flow.Push(null, this);
                Require(Control(SetNoNewPrivileges, 1, 0, 0, 0) == 0, "no_new_privs cannot be set");
                Require(Call(RestrictSelf, ruleset, 0, 0, 0) == 0, "Landlock refuses the rules");
                result = start();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        })
        {
            IsBackground = true,
            Name = "MockFs confined start",
        };
        thread.UnsafeStart();
        thread.Join();
        failure?.Throw();
        return result;
    }

    public void Dispose() => _ = UnixApi.Native.Close(ruleset);

    private static void RequireVersion()
    {
        if (!OperatingSystem.IsLinux() || !Thunks.AreSupported)
        {
            throw new NotSupportedException("that needs Linux, on x64 or arm64");
        }

        var version = Call(CreateRuleset, 0, 0, AsksForVersion, 0);
        Require(version >= 0, "this kernel, or this container, does not offer Landlock");
        if (version < LeastVersion)
        {
            throw new NotSupportedException(
                $"this kernel's Landlock is version {version}, which lets a child truncate any file. That needs Linux 6.2"
            );
        }
    }

    private static void Require(bool hasSucceeded, string what)
    {
        if (!hasSucceeded)
        {
            var error = new Win32Exception(Marshal.GetLastPInvokeError());
            throw new NotSupportedException($"{what} ({error.Message})");
        }
    }

    [LibraryImport("libc", EntryPoint = "syscall", SetLastError = true)]
    private static partial nint Call(nint number, nint first, nint second, nint third, nint fourth);

    [LibraryImport("libc", EntryPoint = "prctl", SetLastError = true)]
    private static partial int Control(
        int option,
        nint first,
        nint second,
        nint third,
        nint fourth
    );

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    /// <summary><c>struct landlock_path_beneath_attr</c>.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Rule(Rights Allowed, int Descriptor);
}
