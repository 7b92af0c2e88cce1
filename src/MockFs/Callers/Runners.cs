using System.Reflection;
using System.Runtime.CompilerServices;

namespace MockFs.Callers;

/// <summary>Tells whether a file call is the work of the test runner, or of something that plugs into it.</summary>
internal static class Runners
{
    private static ConditionalWeakTable<Library, StrongBox<RunnerTraits>> traits = [];

    /// <summary>
    /// Call it when an assembly has loaded, since each one's traits depend on which others are
    /// there.
    /// </summary>
    public static void Forget() => traits = [];

    /// <summary>
    /// Whether a part of the runner made the call for ends of its own, itself or through a library
    /// that it uses.
    /// </summary>
    public static bool Made(Caller call)
    {
        var chain = call.Chain;
        var first = chain.FindIndex(frame => frame.Library!.IsUsers || IsPart(frame));
        if (first < 0 || chain[first].Library!.IsUsers || IsAskedByUser(call, first))
        {
            return false;
        }

        for (var helper = 0; helper < first; helper++)
        {
            if (!IsUsedBy(chain[helper].Library!, chain[(helper + 1)..(first + 1)]))
            {
                return false;
            }
        }

        // A method that can call the user's code may have done so, and that frame may be optimised away.
        var mayCallUser = first > 0 || TraitsOf(chain[0]).HasFlag(RunnerTraits.RunsTests);
        return !mayCallUser || FileCalls.AreIn(chain[0].Method);
    }

    /// <summary>
    /// Whether a method belongs to the runner. In a package that the tests may call too, only the
    /// classes that plug into the runner do.
    /// </summary>
    public static bool IsPart(Frame frame)
    {
        var found = TraitsOf(frame);
        if (!found.HasFlag(RunnerTraits.Part))
        {
            return false;
        }

        return !found.HasFlag(RunnerTraits.Library)
            || RunnerContracts.IsExtension(frame.WrittenIn!);
    }

    /// <summary>
    /// Whether the user's code asked the runner for this call. A runner's public helpers must not give
    /// a test the real disk, so only starting the runner is excepted.
    /// </summary>
    private static bool IsAskedByUser(Caller call, int firstPart)
    {
        var user = call.Chain.FindIndex(firstPart, frame => frame.Library!.IsUsers);
        if (user >= 0)
        {
            return !TraitsOf(call.Chain[user - 1]).HasFlag(RunnerTraits.Host);
        }

        // Runners make their extensions by reflection, but that is also how they call a test.
        return call.IsThroughReflection && call.Chain[^1].Method is not ConstructorInfo;
    }

    private static bool IsUsedBy(Library helper, List<Frame> callers) =>
        callers.Exists(frame => frame.Library == helper || frame.Library!.Uses(helper.Name));

    private static RunnerTraits TraitsOf(Frame frame) =>
        traits.GetValue(frame.Library!, static library => new(FindTraits(library))).Value;

    private static IEnumerable<Library> Loaded() =>
        AppDomain.CurrentDomain.GetAssemblies().Select(Library.Of);

    private static RunnerTraits FindTraits(Library library)
    {
        var found = TraitsOfItsPackage(library);
        var isPlugIn = found.HasFlag(RunnerTraits.Part) && !found.HasFlag(RunnerTraits.Host);
        return isPlugIn && Loaded().Any(other => UsesAsLibrary(other, library))
            ? found | RunnerTraits.Library
            : found;
    }

    /// <summary>
    /// An assembly's own traits, and those of the assemblies that it came with. A tool is often
    /// several, of which only one plugs into the runner.
    /// </summary>
    private static RunnerTraits TraitsOfItsPackage(Library library)
    {
        var found = library.DeclaredTraits;
        if (library.IsUsers)
        {
            return found;
        }

        foreach (var other in Loaded().Where(other => CameWith(library, other)))
        {
            found |= other.DeclaredTraits & ~RunnerTraits.Host;
        }

        return found;
    }

    private static bool UsesAsLibrary(Library caller, Library part)
    {
        if (
            caller.IsMockFs
            || !caller.Uses(part.Name)
            || TraitsOfItsPackage(caller).HasFlag(RunnerTraits.Part)
        )
        {
            return false;
        }

        return Imports.Of(caller.Assembly, part.Name).Exists(name => !IsForPluggingIn(part, name));
    }

    private static bool IsForPluggingIn(Library part, string typeName)
    {
        try
        {
            return part.Assembly.GetType(typeName) is { } type
                && RunnerContracts.IsForPluggingIn(type);
        }
        catch (Exception exception) when (exception is IOException or TypeLoadException)
        {
            // It needs an assembly that is not there, so nothing can be said for it.
            return false;
        }
    }

    /// <summary>The signer tells a tool's own assemblies from copies of other people's in its package.</summary>
    private static bool CameWith(Library library, Library tool)
    {
        if (!Dependencies.AreKnown || library.Package != tool.Package)
        {
            return false;
        }

        return library.HasSameSigner(tool)
            && (library.Package is not null || tool.Uses(library.Name));
    }
}
