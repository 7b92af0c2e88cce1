using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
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
    private static volatile bool hasLenders;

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

    public static void NoteLender(Request request, Mount mount)
    {
        Lenders.GetOrCreateValue(mount)[request.Library] = true;
        hasLenders = true;
    }

    /// <summary>The one mock that has lent this library the path's folder, if the calling thread is the library's own.</summary>
    /// <exception cref="RealDiskException">Several have.</exception>
    public static Mount? FindLender(Request request)
    {
        if (!hasLenders || !IsCurrent)
        {
            return null;
        }

        var lenders = Lenders
            .Where(pair => pair.Value.ContainsKey(request.Library))
            .Select(pair => pair.Key)
            .Where(mount =>
                mount.Loans.Any(loan => loan.FindReal(request.Path, request.WayThere) is not null)
            )
            .ToList();
        if (lenders.Count > 1)
        {
            throw Refusals.Record(
                request.Path,
                $"MockFs cannot tell for which test a thread of {request.Library} uses '{request.Path}', since several have lent that folder. Give the library lent.Path instead."
            );
        }

        return lenders.FirstOrDefault();
    }
}
