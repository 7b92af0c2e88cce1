using MockFs.Routing;
using MockFs.Storage;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>The <see cref="Gate"/> under the suite's overlay: it hands over what the library asks for, and keeps it from changing anything else.</summary>
internal static class SuiteGate
{
    private const string Cure =
        "Work on a copy in the temp directory. To use it on the real disk, list its folder in a MockFsAllow item, or call the library inside Mock.Bypass.";

    private enum Finding
    {
        /// <summary>The disk has what the tests see, and the call changes nothing that it may not.</summary>
        Sound,

        /// <summary>The tests have deleted it, but the disk still has it.</summary>
        Deleted,

        /// <summary>The tests have made it, or a folder on the way, and only memory has that.</summary>
        StaysInMemory,

        /// <summary>The disk has another version than the tests see.</summary>
        Changed,

        /// <summary>The call would change a real entry that is not shared, or make one in such a folder.</summary>
        Protected,
    }

    public static Ruling Rule(Request request, Scratch scratch)
    {
        var path = request.Path;
        var way = request.WayThere;
        var (finding, conflict) = Examine(request, scratch);
        if (finding == Finding.StaysInMemory)
        {
            if (scratch.Give(path, way, request.Library) is { } reason)
            {
                return request.Refuse($"it could not be written to the disk. {reason} {Cure}");
            }

            (finding, conflict) = Examine(request, scratch);
        }

        if (finding == Finding.Sound && request.Use is Use.List or Use.ListTree)
        {
            finding = PrepareListing(request, scratch);
        }

        // A link in an ordinary folder may lead to one of the kernel's.
        if (
            finding == Finding.Sound
            && request.Changes
            && FindKernelPath(request, scratch) is { } inKernel
        )
        {
            return Gate.Rule(request with { Path = inKernel }, Router.Active);
        }

        var vacancy = finding switch
        {
            Finding.Protected when request.Creates => scratch.FindFirstVacancy(path, way),
            Finding.Sound when request.Use == Use.Replace => scratch.FindTop(path),
            _ => null,
        };
        if (conflict is not null)
        {
            return request.Refuse(conflict.Message);
        }

        if (vacancy is not null)
        {
            return new() { Vacancy = vacancy };
        }

        return finding switch
        {
            Finding.Sound => default,
            Finding.Protected when OwnThreads.MayChange(request) => default,
            Finding.Protected => request.Refuse(
                $"that would change the real disk outside the entries that this run is known to have made, in the temp, output and starting directories. {Cure}"
            ),
            Finding.Deleted when !request.Creates => new() { Error = SystemErrors.NotFound },
            Finding.StaysInMemory => request.Refuse(
                "only memory has the tests' version. MockFs.Native hands over only new entries in the temp, output and starting directories, "
                    + $"and no file that a memory-mapped view or SQLite has open. {Cure}"
            ),
            _ => request.Refuse(
                $"the tests have changed or deleted that real file, or one in that folder, in memory, and the disk's is never changed. {Cure}"
            ),
        };
    }

    private static string? FindKernelPath(Request request, Scratch scratch) =>
        scratch.Inspect(request.Path, request.WayThere, walk =>
            walk.Target != request.Path && SystemPlaces.IsKernel(walk.Target) ? walk.Target : null
        );

    private static Finding PrepareListing(Request request, Scratch scratch)
    {
        var isDeep = request.Use == Use.ListTree;
        if (!scratch.TryGiveAllIn(request.Path, () => request.Library, isDeep))
        {
            return Finding.StaysInMemory;
        }

        return scratch.HasHiddenIn(request.Path, isDeep) ? Finding.Changed : Finding.Sound;
    }

    private static (Finding, Conflict?) Examine(Request request, Scratch scratch) =>
        scratch.Inspect(request.Path, request.WayThere, walk =>
            (Examine(request, walk, scratch), walk.End.IsUnknown ? null : walk.Conflict)
        );

    private static Finding Examine(Request request, Walk walk, Scratch scratch)
    {
        if (walk.FirstOwnPath is not null)
        {
            return Finding.StaysInMemory;
        }

        if (walk.Verdict != Verdict.Mock || walk.End.IsUnknown)
        {
            return walk.Verdict == Verdict.LeadsOut ? Finding.Protected : Finding.Sound;
        }

        if (walk.HasLeftDisksWay)
        {
            return walk.End.Entry is null ? Finding.Deleted : Finding.Changed;
        }

        var exists = walk is { HasArrived: true, End.Entry: not null };
        if (
            exists && walk.End is { Entry.Node: not DirectoryNode, Shadow.Original.IsChanged: true }
        )
        {
            return Finding.Changed;
        }

        var changesNothing =
            !request.Changes || (exists ? request.Use == Use.Make : !request.Creates);
        if (changesNothing || scratch.IsShared(walk, request.Intent))
        {
            return Finding.Sound;
        }

        // With a folder missing, only a function that makes folders succeeds.
        var failsAnyway =
            !walk.HasArrived && (request.Use != Use.Make || walk.End.Entry is not null);
        return failsAnyway ? Finding.Sound : Finding.Protected;
    }
}
