namespace MockFs.Native;

/// <summary>What a native function does with a path.</summary>
internal enum Use
{
    /// <summary>Reads what it leads to, or that entry's status.</summary>
    Read,

    /// <summary>Reads the entry itself, even if that is a link.</summary>
    ReadName,

    /// <summary>Reads the names in a folder.</summary>
    List,

    /// <summary>Reads the names in a folder, and in all below it.</summary>
    ListTree,

    /// <summary>As <see cref="List"/>, for a path whose last name is a pattern.</summary>
    Search,

    /// <summary>Changes what it leads to, which must exist.</summary>
    Change,

    /// <summary>Changes what it leads to, and makes that if it is missing.</summary>
    Write,

    /// <summary>Makes an entry, and fails if the name is taken.</summary>
    Make,

    /// <summary>Removes, moves or changes the entry itself, which must exist.</summary>
    ChangeName,

    /// <summary>Puts an entry there, in place of any other.</summary>
    Replace,

    /// <summary>As <see cref="Make"/>, for a path whose last name the function fills in.</summary>
    MakeTemp,
}

/// <summary>A function of the system's, or of the C or C++ library, that takes one path or more.</summary>
/// <param name="Failure">What it returns when it fails. Null if it cannot say so, as a C++ function that throws.</param>
/// <param name="Paths">Those arguments.</param>
internal sealed record PathFunction(nint? Failure, params PathArgument[] Paths)
{
    /// <summary>Whether it starts a process, which may use any file.</summary>
    public bool StartsChild { get; init; }

    /// <summary>Whether it starts that process as a copy of this one.</summary>
    public bool Forks { get; init; }

    /// <summary>Whether it keeps its error apart from the system's, as Windows' C library does.</summary>
    public bool HasOwnErrors { get; init; }

    /// <summary>Whether its path becomes the current directory.</summary>
    public bool MovesThere { get; init; }

    /// <summary>Null if nothing is known by that name.</summary>
    public static PathFunction? Find(string name) =>
        OperatingSystem.IsWindows() ? WindowsFunctions.Find(name) : LinuxFunctions.Find(name);

    /// <summary>By the mode of <c>fopen</c>.</summary>
    public static Use UseOfMode(string? mode) =>
        mode switch
        {
            ['w' or 'a', ..] => Use.Write,
            ['r', '+', ..] or ['r', _, '+', ..] => Use.Change,
            _ => Use.Read,
        };
}
