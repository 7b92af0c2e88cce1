using System.Runtime.InteropServices;
using MockFs.WindowsApi;

namespace MockFs.Native;

/// <summary>The <see cref="PathFunction"/>s of Windows, and of its C and C++ libraries.</summary>
internal static class WindowsFunctions
{
    private const nint Invalid = -1;
    private const nint False = 0;
    private const nint CDenied = 13;

    private static readonly Dictionary<string, PathFunction> ByName = [];

    static WindowsFunctions()
    {
        Add(
            "CreateFile",
            Invalid,
            new PathArgument(0, arguments =>
                UseOf(
                    (Rights)arguments.Int(1),
                    (FileMode)arguments.Int(4),
                    (OpenFlags)arguments.Int(5)
                )
            )
        );
        ByName["CreateFile2"] = new(
            Invalid,
            new PathArgument(0, arguments =>
                UseOf((Rights)arguments.Int(1), (FileMode)arguments.Int(3), 0)
            )
            {
                Text = Text.Wide,
            }
        );
        Add("GetFileAttributes", Invalid, At(0, Use.ReadName));
        Add(
            "GetFileAttributesEx GetLongPathName GetShortPathName GetDiskFreeSpaceEx SetCurrentDirectory PathFileExists PathIsDirectory",
            False,
            At(0, Use.ReadName)
        );
        Add("GetNamedSecurityInfo", (nint)Win32Error.AccessDenied, At(0, Use.Read));
        Add("FindFirstFile FindFirstFileEx", Invalid, At(0, Use.Search));
        Add("CreateDirectory CreateSymbolicLink", False, At(0, Use.Make));
        Add("DeleteFile RemoveDirectory SetFileAttributes", False, At(0, Use.ChangeName));
        Add(
            "MoveFile MoveFileEx MoveFileWithProgress",
            False,
            At(0, Use.ChangeName),
            At(1, Use.Replace)
        );
        Add("CopyFile CopyFileEx", False, At(0, Use.Read), At(1, Use.Write));
        Add("ReplaceFile", False, At(0, Use.Replace), At(1, Use.ChangeName), At(2, Use.Replace));
        Add("CreateHardLink", False, At(0, Use.Make), At(1, Use.ReadName));
        foreach (
            var name in "CreateProcessA CreateProcessW system _wsystem _popen _wpopen".Split(' ')
        )
        {
            ByName[name] = new(name.EndsWith("system", StringComparison.Ordinal) ? -1 : False)
            {
                StartsChild = true,
            };
        }

        AddC("fopen", "_wfopen", False, text =>
            [new(0, arguments => UseOfMode(arguments[1], text))]
        );
        AddC("freopen", "_wfreopen", False, text =>
            [new(0, arguments => UseOfMode(arguments[1], text))]
        );
        AddC("_fsopen", "_wfsopen", False, text =>
            [new(0, arguments => UseOfMode(arguments[1], text))]
        );
        AddC("fopen_s", "_wfopen_s", CDenied, text =>
            [new(1, arguments => UseOfMode(arguments[2], text))]
        );
        AddC("_open _sopen", "_wopen _wsopen", Invalid, _ =>
            [new(0, arguments => UseOfFlags(arguments.Int(1)))]
        );
        AddC("_sopen_dispatch", "_wsopen_dispatch", CDenied, _ =>
            [new(0, arguments => UseOfFlags(arguments.Int(1)))]
        );
        AddC("_sopen_s", "_wsopen_s", CDenied, _ =>
            [new(1, arguments => UseOfFlags(arguments.Int(2)))]
        );
        AddC("_creat", "_wcreat", Invalid, _ => [At(0, Use.Write)]);
        AddC(
            "_stat _stat32 _stat64 _stati64 _stat32i64 _stat64i32 _access _chdir",
            "_wstat _wstat32 _wstat64 _wstati64 _wstat32i64 _wstat64i32 _waccess _wchdir",
            Invalid,
            _ => [At(0, Use.Read)]
        );
        AddC("_access_s", "_waccess_s", CDenied, _ => [At(0, Use.Read)]);
        AddC("_findfirst64 _findfirst64i32", "_wfindfirst64 _wfindfirst64i32", Invalid, _ =>
            [At(0, Use.Search)]
        );
        AddC("_mkdir", "_wmkdir", Invalid, _ => [At(0, Use.Make)]);
        AddC("_chmod _utime64", "_wchmod _wutime64", Invalid, _ => [At(0, Use.Change)]);
        AddC("remove _unlink _rmdir", "_wremove _wunlink _wrmdir", Invalid, _ =>
            [At(0, Use.ChangeName)]
        );
        AddC("rename", "_wrename", Invalid, _ => [At(0, Use.ChangeName), At(1, Use.Make)]);

        // All of C++'s file streams open through this one.
        AddC(
            "?_Fiopen@std@@YAPEAU_iobuf@@PEBDHH@Z",
            "?_Fiopen@std@@YAPEAU_iobuf@@PEB_WHH@Z ?_Fiopen@std@@YAPEAU_iobuf@@PEBGHH@Z",
            False,
            _ => [new(0, arguments => UseOfStreamMode(arguments.Int(1)))]
        );
    }

    public static PathFunction? Find(string name) => ByName.GetValueOrDefault(name);

    private static Use UseOf(Rights rights, FileMode disposition, OpenFlags flags)
    {
        var changes = (rights & ~Rights.Harmless) != 0 || flags.HasFlag(OpenFlags.DeleteOnClose);
        var follows = !flags.HasFlag(OpenFlags.OpenReparsePoint);
        return disposition switch
        {
            FileMode.CreateNew => Use.Make,
            FileMode.Create or FileMode.OpenOrCreate => Use.Write,
            FileMode.Open when !changes => follows ? Use.Read : Use.ReadName,
            _ => follows ? Use.Change : Use.ChangeName,
        };
    }

    private static Use UseOfMode(nint mode, Text text) =>
        PathFunction.UseOfMode(
            text == Text.Wide ? Marshal.PtrToStringUni(mode) : Marshal.PtrToStringAnsi(mode)
        );

    private static Use UseOfFlags(int flags)
    {
        const int Writes = 0x3;
        const int Creates = 0x100;
        const int Truncates = 0x200;
        if ((flags & Creates) != 0)
        {
            return Use.Write;
        }

        return (flags & (Writes | Truncates)) != 0 ? Use.Change : Use.Read;
    }

    private static Use UseOfStreamMode(int mode)
    {
        const int In = 0x1;
        const int Out = 0x2;
        const int Append = 0x8;
        const int Truncate = 0x10;
        if ((mode & (Out | Append)) == 0)
        {
            return Use.Read;
        }

        var mustExist = (mode & (In | Append | Truncate)) == In;
        return mustExist ? Use.Change : Use.Write;
    }

    private static PathArgument At(int index, Use use) => new(index, use);

    /// <summary>Each of the system's functions has a narrow form and a wide one.</summary>
    private static void Add(string names, nint failure, params PathArgument[] paths) =>
        AddBoth(names.Replace(" ", "A ") + "A", names.Replace(" ", "W ") + "W", _ =>
            new(failure, paths)
        );

    /// <summary>Adds functions of the C or C++ library, which keep their own error.</summary>
    private static void AddC(
        string narrowNames,
        string wideNames,
        nint failure,
        Func<Text, PathArgument[]> paths
    ) => AddBoth(narrowNames, wideNames, text => new(failure, paths(text)) { HasOwnErrors = true });

    private static void AddBoth(
        string narrowNames,
        string wideNames,
        Func<Text, PathFunction> describe
    )
    {
        foreach (var (names, text) in new[] { (narrowNames, Text.Narrow), (wideNames, Text.Wide) })
        {
            var function = describe(text);
            foreach (var name in names.Split(' '))
            {
                ByName.Add(
                    name,
                    function with
                    {
                        Paths = Array.ConvertAll(function.Paths, path => path with { Text = text }),
                    }
                );
            }
        }
    }
}
