using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>The flags of Linux's <c>open</c>. Two of them differ between x64 and arm64.</summary>
internal readonly record struct LinuxOpenFlags(int Value)
{
    public const int ReadOnly = 0;
    public const int WriteOnly = 0x1;
    public const int ReadWrite = 0x2;
    public const int Create = 0x40;
    public const int Truncate = 0x200;

    private static readonly bool IsArm =
        RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    public bool Writes => Has(WriteOnly | ReadWrite);

    public bool Creates => Has(Create);

    public bool IsExclusive => Has(0x80);

    public bool Truncates => Has(Truncate);

    public bool Appends => Has(0x400);

    public bool FlushesEachWrite => Has(0x1000);

    public bool NeedsDirectory => Has(IsArm ? 0x4000 : 0x1_0000);

    public bool FollowsLink => !Has(IsArm ? 0x8000 : 0x2_0000);

    /// <summary><c>O_TMPFILE</c>: the path is the folder in which a file with no name is made.</summary>
    public bool IsUnnamed => Has(0x40_0000);

    /// <summary>The same in System.Native's numbers, which the core's stand-in takes.</summary>
    public UnixApi.OpenFlags ToPortable() =>
        (UnixApi.OpenFlags)(Value & (WriteOnly | ReadWrite))
        | (Creates ? UnixApi.OpenFlags.Create : 0)
        | (Creates && IsExclusive ? UnixApi.OpenFlags.Exclusive : 0)
        | (Truncates ? UnixApi.OpenFlags.Truncate : 0)
        | (FlushesEachWrite ? UnixApi.OpenFlags.Sync : 0)
        | (FollowsLink ? 0 : UnixApi.OpenFlags.NoFollow)
        | UnixApi.OpenFlags.CloseOnExec;

    private bool Has(int bits) => (Value & bits) != 0;
}
