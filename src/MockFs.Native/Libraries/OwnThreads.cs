using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using MockFs.Lending;
using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>
/// The threads that a native library has started itself. No test's flow reaches one, so it may do
/// what that library has been allowed on a test's thread.
/// </summary>
internal static class OwnThreads
{
    private static readonly ConcurrentDictionary<
        (string Library, string Folder),
        bool
    > RealFolders = new();
    private static readonly ConditionalWeakTable<
        Mount,
        ConcurrentDictionary<string, bool>
    > Lenders = [];

    [ThreadStatic]
    private static bool? isCurrent;

    /// <summary>Whether the calling thread is one: the stack shows no managed code but MockFs's.</summary>
    public static bool IsCurrent =>
        isCurrent ??= RealDisk.Run(() =>
            new StackTrace().GetFrames()[^1].GetMethod()?.DeclaringType == typeof(Thunks)
        );

    /// <summary>A change has been let through to the real disk on purpose.</summary>
    public static void NoteReal(Request request)
    {
        if (!IsCurrent)
        {
            var folder =
                request.Use == Use.Make ? request.Path : Path.GetDirectoryName(request.Path);
            folder = Path.TrimEndingDirectorySeparator(folder ?? request.Path);
            RealFolders[(request.Library, folder)] = true;
        }
    }

    /// <summary>Whether this is a library's own thread, and the path is in a folder which that library has been let change.</summary>
    public static bool MayChange(Request request)
    {
        if (!IsCurrent)
        {
            return false;
        }

        for (var folder = request.Path; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (RealFolders.ContainsKey((request.Library, folder)))
            {
                return true;
            }
        }

        return false;
    }

    public static void NoteLender(Request request, Mount mount) =>
        Lenders.GetOrCreateValue(mount)[request.Library] = true;

    /// <summary>The one mock in whose lent directory a call of a library's own thread lands. Null on any other thread.</summary>
    /// <param name="requestIn">The call's request as a mock would read it, since each has its own current directory.</param>
    /// <exception cref="RealDiskException">There are several.</exception>
    public static Mount? FindLender(Func<Mount, Request?> requestIn)
    {
        if (Lender.EveryLoan.IsEmpty || RealDisk.IsActive || !IsCurrent)
        {
            return null;
        }

        List<(Mount Mount, Request Request, bool IsKnown)> lenders = [];
        foreach (var mount in Lender.EveryLoan.Select(loan => loan.Mount).Distinct())
        {
            if (
                requestIn(mount) is not { } request
                || mount.Loans?.FindReal(request.Path, request.WayThere) is not { } real
            )
            {
                continue;
            }

            // A library may make its very first call on a thread of its own.
            var isKnown =
                Lenders.TryGetValue(mount, out var libraries)
                && libraries.ContainsKey(request.Library);
            if (isKnown || (!MayChange(request) && (request.Creates || RealDisk.Has(real))))
            {
                lenders.Add((mount, request, isKnown));
            }
        }

        if (lenders.Count > 1)
        {
            var request = lenders[0].Request;
            var known = lenders.FindAll(lender => lender.IsKnown);
            return known is [var only]
                ? only.Mount
                : throw Refusals.Record(
                    request.Path,
                    $"MockFs cannot tell for which test a thread of {request.Library} uses '{request.Path}', since several have lent that folder. Give the library lent.Path instead."
                );
        }

        return lenders.FirstOrDefault().Mount;
    }
}
