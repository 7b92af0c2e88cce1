using System.Runtime.InteropServices;
using MockFs.OnDisk;
using MockFs.Routing;

namespace MockFs.Native;

/// <summary>Asks the <see cref="Gate"/> about the paths of one function, as one library calls it.</summary>
internal sealed class PathHook(nint real, PathFunction function, Func<string> library) : Hook(real)
{
    /// <summary>A function whose error cannot be set from here is given this path, at which it fails by itself.</summary>
    private static readonly string Nowhere = OperatingSystem.IsWindows()
        ? @"\\?\refused by MockFs\file"
        : "/dev/null/refused by MockFs";

    public override nint? Failure => function.Failure;

    private static Scratch? Scratch => SuiteDisk.Mount?.HandOver as Scratch;

    public override Answer? Run(Arguments arguments)
    {
        if (function.StartsChild)
        {
            return ChildHook.Run(Real, function, arguments, library());
        }

        List<(PathArgument Argument, Request Request, string Vacancy)> makes = [];
        foreach (var argument in function.Paths)
        {
            if (!TryFindMount(argument, arguments, out var mount))
            {
                return Fail(argument, arguments, SystemErrors.Denied);
            }

            if (argument.ReadFullPath(arguments, mount) is not { } path)
            {
                continue;
            }

            var request = RequestFor(path, argument.UseIn(arguments));
            var ruling = RuleOn(request, mount, argument, arguments);
            if (ruling.Error is { } error)
            {
                return Fail(argument, arguments, error);
            }

            if (ruling.OtherPath is { } template && request.Use == Use.MakeTemp)
            {
                return MakeTempElsewhere(argument, arguments, template, ruling.Vacancy);
            }

            if (ruling.OtherPath is { } other)
            {
                // A pattern goes on after its folder.
                argument.Replace(arguments, other + path[request.Path.Length..]);
            }

            if (function.MovesThere && RealDisk.HasDirectory(ruling.OtherPath ?? path))
            {
                // The argument may be relative to the directory that is now left.
                argument.Replace(arguments, ruling.OtherPath ?? path);
                Directory.SetCurrentDirectory(path);
            }

            if (function.Paths.Length == 2 && request.Use is Use.ChangeName or Use.ReadName)
            {
                BeforeMove(mount, arguments);
            }

            if (ruling.Vacancy is { } vacancy)
            {
                makes.Add((argument, request, vacancy));
            }
        }

        return makes.Count == 0 ? null : Make(arguments, makes);
    }

    /// <summary>The gate's ruling, fitted to the way in which this argument passes its path.</summary>
    private static Ruling RuleOn(
        Request request,
        Mount? mount,
        PathArgument argument,
        Arguments arguments
    )
    {
        var ruling = AskGate(request, mount);

        // The path that has been ruled on must be the one that is used.
        if (
            ruling is { Error: null, OtherPath: null }
            && argument.StartsElsewhere(arguments, mount)
        )
        {
            ruling = ruling with { OtherPath = request.Path };
        }

        if (ruling.OtherPath is not null && !CanRedirect(argument, request))
        {
            return request.Refuse(
                "this call cannot be given another path. Give the library a full path, which in a lent folder begins with lent.Path."
            );
        }

        return ruling;
    }

    /// <summary>Whatever goes wrong, the call must not be made as if it had been allowed.</summary>
    private static Ruling AskGate(Request request, Mount? mount)
    {
        try
        {
            return Gate.Rule(request, mount);
        }
        catch (RealDiskException)
        {
            return new() { Error = SystemErrors.Denied };
        }
        catch (Exception exception)
        {
            return request.Refuse(exception.Message);
        }
    }

    /// <summary>C++ makes folders by the names in a path, which a path that is put in its place does not have.</summary>
    private static bool CanRedirect(PathArgument argument, Request request) =>
        argument.Text is not (Text.Socket or Text.Descriptor or Text.Stream)
        && (argument.Text != Text.Object || request.Use != Use.Make);

    /// <summary>What the library may move stays the run's where it arrives, even in a younger folder.</summary>
    private void BeforeMove(Mount? mount, Arguments arguments)
    {
        var paths = Array.ConvertAll(function.Paths, path => path.ReadFullPath(arguments, mount));
        if (paths is [{ } from, { } to] && !RealDisk.IsActive)
        {
            mount?.Loans?.BeforeMove(from, to);
            (mount?.Overlay?.HandOver as Scratch)?.VouchFor(from);
        }
    }

    /// <summary>The mount that the call is made for. False if that cannot be told.</summary>
    private bool TryFindMount(PathArgument argument, Arguments arguments, out Mount? mount)
    {
        try
        {
            mount = OwnThreads.FindLender(lender =>
                argument.ReadFullPath(arguments, lender) is { } path
                    ? RequestFor(path, argument.UseIn(arguments))
                    : null
            ) ?? Router.Active;
            return true;
        }
        catch (RealDiskException)
        {
            mount = null;
            return false;
        }
    }

    private Request RequestFor(string path, Use use)
    {
        if (use != Use.Search)
        {
            return new(path, use, library);
        }

        var wildcard = path.AsSpan().IndexOfAny('*', '?', '[');
        if (wildcard < 0)
        {
            return new(path, Use.ReadName, library);
        }

        var isDeep = path.AsSpan(wildcard).Contains(Path.DirectorySeparatorChar);
        return new(
            Path.GetDirectoryName(path[..(wildcard + 1)])!,
            isDeep ? Use.ListTree : Use.List,
            library
        );
    }

    private Answer? Fail(PathArgument argument, Arguments arguments, int error)
    {
        if (function is { Failure: { } failure, HasOwnErrors: false })
        {
            return new(failure, error);
        }

        argument.Replace(arguments, Nowhere);
        return null;
    }

    /// <summary>The function writes the name that it has chosen into the path, so that must be copied back.</summary>
    private unsafe Answer MakeTempElsewhere(
        PathArgument argument,
        Arguments arguments,
        string template,
        string? vacancy
    )
    {
        var given = arguments[argument.Index];
        argument.Replace(arguments, template);
        var before = DateTime.UtcNow;
        var answer = arguments.Call(Real);
        if (!HasFailed(answer))
        {
            Scratch?.Adopt(vacancy is null ? null : argument.Read(arguments), library(), before);
        }

        var name = NameIn(arguments[argument.Index]);
        name.CopyTo(NameIn(given));
        return answer.Result == arguments[argument.Index] ? answer with { Result = given } : answer;

        static Span<byte> NameIn(nint path)
        {
            var text = new Span<byte>(
                (byte*)path,
                MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)path).Length
            );
            return text[(text.LastIndexOf((byte)'/') + 1)..];
        }
    }

    /// <summary>Makes the call from here where that is safe, to learn what it has made. That is then removed at the end.</summary>
    private Answer? Make(
        Arguments arguments,
        List<(PathArgument Argument, Request Request, string Vacancy)> makes
    )
    {
        var scratch = Scratch!;
        var before = DateTime.UtcNow;
        var answer = function.Failure is null ? (Answer?)null : arguments.Call(Real);
        foreach (var (argument, request, vacancy) in makes)
        {
            var isTemp = request.Use == Use.MakeTemp;
            var path = isTemp
                ? Path.Join(
                    Path.GetDirectoryName(vacancy),
                    Path.GetFileName(argument.Read(arguments))
                )
                : vacancy;

            // A library's own thread may be working for a test that wants real files.
            if (answer is null || OwnThreads.MayChange(request))
            {
                scratch.Expect(path);
            }
            else if (!HasFailed(answer.Value))
            {
                scratch.Adopt(path, request.Library, before);
            }
        }

        return answer;
    }

    /// <summary>A function that returns an <c>int</c> sets only half of the register.</summary>
    private bool HasFailed(Answer answer) =>
        (int)answer.Result == (int)function.Failure!
        || (function.Failure > 0 && (int)answer.Result != 0);
}
