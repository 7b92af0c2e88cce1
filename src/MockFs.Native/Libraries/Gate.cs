using MockFs.Children;
using MockFs.Lending;
using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// Decides for a <see cref="PathHook"/> whether a native library may use a path, by the mock that
/// the calling thread is in.
/// </summary>
internal static class Gate
{
    private const string MakeItReal =
        "To use it on the real disk, list its folder in a MockFsAllow item, or call the library inside Mock.Bypass.";

    /// <param name="request">The path.</param>
    /// <param name="mount">The mount that the call is made for.</param>
    public static Ruling Rule(Request request, Mount? mount)
    {
        if (RealDisk.IsActive)
        {
            return default;
        }

        if (KernelLinks.Follow(request) is { } throughLink)
        {
            return RuleOnRealPath(throughLink, mount);
        }

        if (IsSystems(request.Path))
        {
            return default;
        }

        if (!Lender.EveryLoan.IsEmpty && RuleIfLent(request, request.Path) is { } lent)
        {
            return lent;
        }

        var isFree = mount is null && !(Guard.Applies && request.Changes);
        var verdict = isFree
            ? Verdict.Disk
            : DiskAccess.Decide(mount, request.Path, request.Intent);
        return (verdict, mount) switch
        {
            (Verdict.Disk or Verdict.ToolsFile, _) => LetThrough(request),
            (Verdict.LeadsOut, _) => request.Refuse(
                $"it is in a folder that is real, but a link leads out of that folder. {MakeItReal}"
            ),
            (_, null) when OwnThreads.MayChange(request) => default,
            (_, null) => request.Refuse(
                $"MockFsDisk is Guarded. Give the test a mock and lend the library a folder with scope.Lend. {MakeItReal}"
            ),
            (_, { Overlay: not null }) => SuiteGate.Rule(request, (Scratch)mount.HandOver!),
            _ => RuleInOwnMock(request, mount),
        };
    }

    /// <summary>For a path that the call will reach on the disk, whatever a loan has made of the mock's path with that name.</summary>
    private static Ruling RuleOnRealPath(Request request, Mount? mount)
    {
        var ruling = Rule(request, mount);
        return ruling.OtherPath is null
            ? ruling
            : request.Refuse($"that is a real file outside the lent folder. {MakeItReal}");
    }

    /// <summary>Null unless a real path leads into the folder of a loan, of any mock's.</summary>
    private static Ruling? RuleIfLent(Request request, string path)
    {
        var real = Links.Follow(path, request.WayThere);
        if (LoanRoutes.FindByRealPath(real) is not { } loan)
        {
            return null;
        }

        return LoanRoutes.FindObstacle(loan, real, request.Intent, request.Reach) is { } why
            ? request.Refuse($"it is in a lent folder, but {why}. Change a copy of it.")
            : default(Ruling);
    }

    /// <summary>Devices, shared memory and the kernel's settings are no test's files.</summary>
    private static bool IsSystems(string path)
    {
        if (!SystemPlaces.IsKernel(path) && !FullPaths.IsWithin(path, "/dev"))
        {
            return false;
        }

        if (
            FullPaths.IsWithin(path, KnownFolders.Temp)
            || path.Contains("..", StringComparison.Ordinal)
        )
        {
            return false;
        }

        return !FullPaths.IsWithin(path, "/dev/shm")
            || Router.Active?.OwnershipOf(path) is null or Ownership.None;
    }

    private static Ruling LetThrough(Request request)
    {
        if (request.Changes)
        {
            OwnThreads.NoteReal(request);
        }

        if (request.Creates)
        {
            SuiteDisk.Mount?.HandOver?.Keep(request.Path);
        }

        return default;
    }

    private static Ruling RuleInOwnMock(Request request, Mount mount)
    {
        const string LendIt =
            "Lend the library its folder with scope.Lend, or make that real with MockOptions.Passthrough or Mock.Bypass.";
        var path = request.Path;
        if (mount.Loans?.FindReal(path, request.WayThere) is { } real)
        {
            OwnThreads.NoteLender(request, mount);
            return RuleIfLent(request, real).GetValueOrDefault() with { OtherPath = real };
        }

        if (
            mount.HandOver is Scratch scratch
            && !request.Changes
            && mount.OwnershipOf(path) != Ownership.None
        )
        {
            scratch.Give(path, request.WayThere, request.Library);
        }

        // A library looks at each folder on its way, and what is in those makes no difference to it.
        var isOnTheWay =
            request.Use is Use.Read or Use.ReadName or Use.Make && RealDisk.HasDirectory(path);
        if (!isOnTheWay && Differences.At(mount, path))
        {
            return request.Refuse(
                $"that path is different in the test's mock, and native code sees only the real disk. {LendIt}"
            );
        }

        if (!request.Changes || ChangesNothing(request))
        {
            return default;
        }

        var wouldBeMissed =
            Path.GetDirectoryName(path) is { } folder
            && mount.Volume.KindAt(folder, Storage.Follow.Always) is not null;
        return wouldBeMissed || Guard.IsOn || SuiteDisk.Mount is not null
            ? request.Refuse(
                $"the test has a mock of its own, and the change would be made on the real disk. {LendIt}"
            )
            : LetThrough(request);
    }

    private static bool ChangesNothing(Request request) =>
        RealDisk.Has(request.Path) ? request.Use == Use.Make : !request.Creates;
}
