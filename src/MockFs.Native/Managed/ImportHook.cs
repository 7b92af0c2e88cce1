using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Native;

/// <summary>
/// Runs before one of the <see cref="ManagedImports"/>. It answers from the mock if the file is the
/// mock's, and treats a call that no mock can serve as a native library's.
/// </summary>
/// <param name="real">The function.</param>
/// <param name="name">Its name.</param>
/// <param name="serve">Answers from the mock. Null if no mock can.</param>
/// <param name="function">Set if it takes paths.</param>
/// <param name="handleIndex">Set if it takes a file's handle.</param>
internal sealed class ImportHook(
    nint real,
    string name,
    Func<Arguments, Answer?>? serve,
    PathFunction? function,
    int? handleIndex
) : Hook(real)
{
    private readonly PathHook? asNative = function is null ? null : new(real, function, NameCaller);

    public override nint? Failure => function is null ? FailureOnHandle : function.Failure;

    public override bool MayRunUsersCode => true;

    private static nint FailureOnHandle => OperatingSystem.IsWindows() ? 0 : -1;

    public override Answer? Run(Arguments arguments)
    {
        try
        {
            var answer = handleIndex is { } index
                ? RunOnHandle(arguments, index)
                : RunOnPaths(arguments);

            // The thunk would make the real call only after this has let go of a loan.
            return answer is null && RealCall.IsPending && serve is not null
                ? arguments.Call(Real)
                : answer;
        }
        finally
        {
            RealCall.EndAll();
        }
    }

    private static string NameCaller() => ManagedImports.FindCaller() ?? "managed code";

    /// <summary>Whether the mock has the entry, or the folder in which the call would make it.</summary>
    private static bool IsMocks(Mount mount, Request request)
    {
        var path = request.Path;
        if (!mount.TryClaim(path, request.Intent))
        {
            return false;
        }

        if (
            mount.OwnershipOf(path) == Ownership.Entry
            || mount.Loans?.FindReal(path, request.WayThere) is not null
        )
        {
            return true;
        }

        if (mount.ShowsDisk)
        {
            // A real handle does for reading a real file, and can do all that the library may want of it.
            var isSpecial =
                FullPaths.IsWithin(path, "/dev")
                || SystemPlaces.IsKernel(path)
                || OnDisk.Disk.Host.Look(path) is { Id.Kind: null };
            var isFolder =
                mount.Overlay is null
                && mount.Volume.KindAt(path, Follow.Always) == EntryKind.Directory;
            return !isSpecial
                && (request.Changes || isFolder || Children.Differences.At(mount, path));
        }

        if (mount.Volume.KindAt(path) is not null)
        {
            return true;
        }

        var folder = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(path));
        var hasFolder =
            folder is not null && mount.Volume.KindAt(folder, Follow.Always) is not null;
        return hasFolder
            && (
                !RealDisk.Has(path)
                || (request.Creates && mount.OwnershipOf(folder) == Ownership.Entry)
            );
    }

    private Answer? RunOnPaths(Arguments arguments)
    {
        var mount = Router.Active;
        if (mount is null && !Guard.Applies)
        {
            return null;
        }

        // On Windows, .NET imports the same functions.
        if (OperatingSystem.IsWindows() && ManagedImports.FindCaller() is null)
        {
            return null;
        }

        if (mount is null || function!.StartsChild)
        {
            return asNative!.Run(arguments);
        }

        var requests = function
            .Paths.Select(argument =>
                argument.ReadFullPath(arguments, mount) is { } path
                    ? new Request(path, argument.UseIn(arguments), () => name)
                    : null
            )
            .OfType<Request>()
            .ToList();
        if (requests.Exists(request => KernelLinks.Follow(request) is not null))
        {
            return asNative!.Run(arguments);
        }

        if (!requests.Exists(request => IsMocks(mount, request)))
        {
            MakePathsFull(arguments, mount);
            return null;
        }

        if (serve is null)
        {
            return asNative!.Run(arguments);
        }

        // The call may need several steps, and its file must not be handed over between them.
        using var pass =
            function.Paths.Length == 1 && mount.Overlay is not null
                ? mount.Traffic.Enter()
                : default;
        return serve(arguments);
    }

    /// <summary>
    /// The system would start a relative path at the process's directory, where it may name quite
    /// another file.
    /// </summary>
    private void MakePathsFull(Arguments arguments, Mount mount)
    {
        foreach (var argument in function!.Paths)
        {
            if (argument.Text is not (Text.Narrow or Text.Wide))
            {
                continue;
            }

            if (
                argument.UseIn(arguments) != Use.MakeTemp
                && argument.StartsElsewhere(arguments, mount)
                && argument.ReadFullPath(arguments, mount) is { } path
            )
            {
                argument.Replace(arguments, path);
            }
        }
    }

    private Answer? RunOnHandle(Arguments arguments, int index)
    {
        var handle = OperatingSystem.IsWindows() ? arguments[index] : arguments.Int(index);
        if (!Handles.IsFake(handle) && RealHandles.Find(handle) is null)
        {
            // An overlay, and the guard, have let a real file be opened only to read it.
            var protectsDisk = Router.Active?.ShowsDisk ?? Guard.Applies;
            return protectsDisk ? asNative?.Run(arguments) : null;
        }

        arguments[index] = handle;
        if (serve?.Invoke(arguments) is { } answer)
        {
            return answer;
        }

        // The mock cannot serve this call, so the file is handed to the disk if it can be.
        if (Handles.IsFake(arguments[index]) && Handles.FileOf(Handles.Find(handle)) is { } file)
        {
            var request = new Request(file.Path, Use.Read, NameCaller);
            if (SuiteDisk.OverlayOf(file)?.HandOver is Scratch scratch)
            {
                scratch.Give(file.Path, Intent.Read, request.Library);
            }

            if (Handles.Find(handle) is not MovedHandle)
            {
                var ruling = request.Refuse(
                    $"a mock cannot serve {name}. Lend its folder with scope.Lend, or make that real with MockOptions.Passthrough or a MockFsAllow item."
                );
                return new(Failure!.Value, ruling.Error!.Value);
            }
        }

        // This puts the real handle in place of one whose file has moved to the disk.
        using var use = new HandleUse(ref arguments[index]);
        return null;
    }
}
