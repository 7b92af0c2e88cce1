namespace MockFs.Routing;

/// <summary><c>MockFsDisk=Guarded</c>: a flow with no mock may read the disk, but not change it.</summary>
internal static class Guard
{
    private static readonly List<RealDiskException> All = [];
    private static string[] allowed = [];

    /// <summary>An empty mount that cannot be written to, in which every change fails with an ordinary error. Null while the guard is off.</summary>
    private static Mount? nowhere;

    /// <summary>Whether the calling code is guarded, given that it is in no mock.</summary>
    public static bool Applies => nowhere is not null && Flow.IsBystander && !RealDisk.IsActive;

    public static RealDiskException[] Refusals
    {
        get
        {
            lock (All)
            {
                return [.. All];
            }
        }
    }

    public static void Start(string[] writable, Mount? empty) =>
        (allowed, nowhere) = (writable, empty);

    /// <summary>Returns null if the disk may answer. In a finalizer, where a new kind of exception would end the process, it returns a mount in which the call fails.</summary>
    public static Mount? Check(ReadOnlySpan<char> path, Intent intent)
    {
        if (intent == Intent.Read || !Applies)
        {
            return null;
        }

        var fullPath = RealDisk.GetFullPath(path.IsEmpty ? "." : path.ToString());
        if (IsAllowed(fullPath, intent))
        {
            return null;
        }

        var refusal = Record(
            fullPath,
            $"MockFs refused a change to '{fullPath}' on the real disk, because MockFsDisk is Guarded and this code runs outside any mock. "
                + "Give it a mock, with Mock.Install, an attribute or scope.Enter. If the change is meant to be real, use Mock.Bypass, or list the path in a MockFsAllow item."
        );
        return Callers.IncludeAFinalizer() && !Callers.Include("OnProcessExit")
            ? nowhere
            : throw refusal;
    }

    public static RealDiskException Record(string path, string message)
    {
        var refusal = new RealDiskException(path, message);
        lock (All)
        {
            All.Add(refusal);
        }

        return refusal;
    }

    private static bool IsAllowed(string path, Intent intent)
    {
        var changesNothing = intent switch
        {
            Intent.MakeDirectory => RealDisk.Has(path),
            Intent.Remove => !RealDisk.Has(path),
            _ => false,
        };
        if (
            changesNothing
            || SystemPlaces.IsAnyOf(path, allowed)
            || SystemPlaces.Allow(path, intent)
        )
        {
            return true;
        }

        var roles =
            Tools.RolesOf(path, intent, isBystander: true)
            | (intent == Intent.MakeDirectory ? Role.Snapshot : 0);
        return Tools.Include(Callers.Find(), roles);
    }
}
