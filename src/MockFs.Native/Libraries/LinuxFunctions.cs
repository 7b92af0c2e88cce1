using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>The <see cref="PathFunction"/>s of Linux's C library, and of GCC's C++ library.</summary>
internal static class LinuxFunctions
{
    private const nint Error = -1;
    private const nint Null = 0;
    private const nint GlobAborted = 2;

    /// <summary><c>EACCES</c>, which <c>posix_spawn</c> returns.</summary>
    private const nint SpawnDenied = 13;

    private static readonly Dictionary<string, PathFunction> ByName = [];

    /// <summary>The C++ library is shared with the runtime, so its calls of the C library cannot be hooked. The calls to it are.</summary>
    private static readonly (string Start, PathFunction Function)[] ByMangledName =
    [
        .. Streams("_ZNSt13basic_filebufIcSt11char_traitsIcEE4open", always: 0),
        .. Streams("_ZNSt14basic_ifstreamIcSt11char_traitsIcEE4open", always: 0),
        .. Streams("_ZNSt14basic_ifstreamIcSt11char_traitsIcEEC1", always: 0),
        .. Streams("_ZNSt14basic_ofstreamIcSt11char_traitsIcEE4open", always: StreamMode.Out),
        .. Streams("_ZNSt14basic_ofstreamIcSt11char_traitsIcEEC1", always: StreamMode.Out),
        .. Streams("_ZNSt13basic_fstreamIcSt11char_traitsIcEE4open", always: 0),
        .. Streams("_ZNSt13basic_fstreamIcSt11char_traitsIcEEC1", always: 0),
        OnPaths("6status", Use.Read),
        OnPaths("14symlink_status", Use.ReadName),
        OnPaths("9file_size", Use.Read),
        OnPaths("15last_write_time", Use.Read),
        OnPaths("8is_empty", Use.List),
        OnPaths("16create_directory", Use.Make),
        OnPaths("18create_directories", Use.Make),
        OnPaths("6remove", Use.ChangeName),
        OnPaths("10remove_all", Use.ChangeName),
        OnPaths("11resize_file", Use.Change),
        OnPaths("11permissions", Use.Change),
        OnPaths("6rename", Use.ChangeName, Use.Replace),
        OnPaths("9copy_file", Use.Read, Use.Write),
        OnPaths("4copy", Use.Read, Use.Write),
        (
            "_ZNSt10filesystem7__cxx1118directory_iteratorC",
            new(null, new PathArgument(1, Use.List) { Text = Text.Object })
        ),
        (
            "_ZNSt10filesystem7__cxx1128recursive_directory_iteratorC",
            new(null, new PathArgument(1, Use.ListTree) { Text = Text.Object })
        ),
    ];

    static LinuxFunctions()
    {
        Add(
            "open open64 __open_2 __open64_2",
            Error,
            new PathArgument(0, arguments => UseOfFlags(arguments.Int(1)))
        );
        Add(
            "openat openat64 __openat_2 __openat64_2",
            Error,
            new PathArgument(1, arguments => UseOfFlags(arguments.Int(2)))
            {
                FollowsDirectory = true,
            }
        );
        Add("fopen fopen64", Null, new PathArgument(0, UseOfMode));
        Add(
            "freopen freopen64",
            Null,
            new PathArgument(0, UseOfMode),
            new PathArgument(2, UseOfMode) { Text = Text.Stream }
        );
        Add("creat creat64", Error, At(0, Use.Write));
        Add(
            "stat stat64 access eaccess euidaccess statfs statfs64 statvfs statvfs64 pathconf getxattr listxattr",
            Error,
            At(0, Use.Read)
        );
        Add(
            "lstat lstat64 readlink __readlink_chk lgetxattr llistxattr",
            Error,
            At(0, Use.ReadName)
        );
        Add("__xstat __xstat64", Error, At(1, Use.Read));
        Add("__lxstat __lxstat64", Error, At(1, Use.ReadName));
        Add("fstatat fstatat64 faccessat statx", Error, InDirectory(1, Use.Read));
        Add("__fxstatat __fxstatat64", Error, InDirectory(2, Use.Read));
        Add("readlinkat __readlinkat_chk", Error, InDirectory(1, Use.ReadName));
        Add("realpath __realpath_chk canonicalize_file_name", Null, At(0, Use.Read));
        Add("opendir", Null, At(0, Use.List));
        Add("scandir scandir64", Error, At(0, Use.List));
        Add("ftw ftw64 nftw nftw64", Error, At(0, Use.ListTree));
        Add(
            "fchmod fchown futimens futimes fsetxattr fremovexattr",
            Error,
            new PathArgument(0, Use.Change) { Text = Text.Descriptor }
        );
        ByName["chdir"] = new(Error, At(0, Use.Read)) { MovesThere = true };
        Add("inotify_add_watch", Error, At(1, Use.List));
        Add("glob glob64", GlobAborted, At(0, Use.Search));
        Add(
            "chmod chown truncate truncate64 utime utimes setxattr removexattr",
            Error,
            At(0, Use.Change)
        );
        Add("fchmodat fchownat utimensat futimesat", Error, InDirectory(1, Use.Change));
        Add(
            "unlink rmdir remove lchown lchmod lutimes lsetxattr lremovexattr",
            Error,
            At(0, Use.ChangeName)
        );
        Add("unlinkat", Error, InDirectory(1, Use.ChangeName));
        Add("mkdir mkfifo mknod", Error, At(0, Use.Make));
        Add("mkdirat mkfifoat mknodat", Error, InDirectory(1, Use.Make));
        Add("symlink", Error, At(1, Use.Make));
        Add("symlinkat", Error, InDirectory(2, Use.Make));
        Add("link", Error, At(0, Use.ReadName), At(1, Use.Make));
        Add("linkat", Error, InDirectory(1, Use.ReadName), InDirectory(3, Use.Make));
        Add("rename", Error, At(0, Use.ChangeName), At(1, Use.Replace));
        Add(
            "renameat renameat2",
            Error,
            InDirectory(1, Use.ChangeName),
            InDirectory(3, Use.Replace)
        );
        Add(
            "mkstemp mkstemp64 mkstemps mkstemps64 mkostemp mkostemp64 mkostemps mkostemps64",
            Error,
            At(0, Use.MakeTemp)
        );
        Add("mkdtemp", Null, At(0, Use.MakeTemp));
        Add("bind", Error, new PathArgument(1, Use.Make) { Text = Text.Socket });
        ByName["fork"] =
            ByName["vfork"] =
            ByName["forkpty"] =
                new(Error) { StartsChild = true, Forks = true };
        ByName["system"] = new(Error) { StartsChild = true };
        ByName["popen"] = new(Null) { StartsChild = true };
        ByName["posix_spawn"] = ByName["posix_spawnp"] = new(SpawnDenied) { StartsChild = true };
    }

    [Flags]
    private enum StreamMode
    {
        Append = 1,
        In = 8,
        Out = 16,
        Truncate = 32,
    }

    public static PathFunction? Find(string name)
    {
        if (ByName.TryGetValue(name, out var function))
        {
            return function;
        }

        if (!name.StartsWith("_ZNSt", StringComparison.Ordinal))
        {
            return null;
        }

        var match = Array.Find(ByMangledName, known =>
            name.StartsWith(known.Start, StringComparison.Ordinal)
        );
        return match.Function;
    }

    private static Use UseOfMode(Arguments arguments) =>
        PathFunction.UseOfMode(Marshal.PtrToStringUTF8(arguments[1]));

    private static Use UseOfFlags(int value)
    {
        var flags = new LinuxOpenFlags(value);
        return flags switch
        {
            { IsUnnamed: true } => Use.Read,
            { Creates: true, IsExclusive: true } => Use.Make,
            { Creates: true } => Use.Write,
            { Writes: true } or { Truncates: true } => Use.Change,
            { NeedsDirectory: true } => Use.List,
            { FollowsLink: false } => Use.ReadName,
            _ => Use.Read,
        };
    }

    /// <summary>A stream opens a file by a C string or a C++ one. The mode comes after that.</summary>
    private static IEnumerable<(string, PathFunction)> Streams(string method, StreamMode always)
    {
        Use UseIn(Arguments arguments)
        {
            var mode = (StreamMode)arguments.Int(2) | always;
            if ((mode & (StreamMode.Out | StreamMode.Append)) == 0)
            {
                return Use.Read;
            }

            var mustExist =
                (mode & (StreamMode.In | StreamMode.Append | StreamMode.Truncate)) == StreamMode.In;
            return mustExist ? Use.Change : Use.Write;
        }

        yield return ($"{method}EPKc", new(null, new PathArgument(1, UseIn)));
        yield return (
            $"{method}ERKNSt7__cxx1112basic_string",
            new(null, new PathArgument(1, UseIn) { Text = Text.Object })
        );
    }

    /// <summary>A function of <c>std::filesystem</c>, whose first arguments are paths.</summary>
    private static (string, PathFunction) OnPaths(string name, params Use[] uses)
    {
        var paths = uses.Select(
            (use, index) => new PathArgument(index, use) { Text = Text.Object }
        );
        return ($"_ZNSt10filesystem{name}ERKNS_7__cxx114path", new(null, [.. paths]));
    }

    private static PathArgument At(int index, Use use) => new(index, use);

    private static PathArgument InDirectory(int index, Use use) =>
        new(index, use) { FollowsDirectory = true };

    private static void Add(string names, nint failure, params PathArgument[] paths)
    {
        foreach (var name in names.Split(' '))
        {
            ByName.Add(name, new(failure, paths));
        }
    }
}
