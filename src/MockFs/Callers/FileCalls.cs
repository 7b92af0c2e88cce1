using System.Reflection;
using System.Runtime.CompilerServices;

namespace MockFs.Callers;

/// <summary>
/// Tells from a method's IL whether it uses files itself. If a tool's method is the nearest on the
/// stack and does not, it called someone else's code, whose frame has been optimised away.
/// </summary>
internal static class FileCalls
{
    /// <summary>How many of a library's own wrappers may have been optimised away as well.</summary>
    private const int MostWrappers = 2;

    private static readonly ConditionalWeakTable<MethodBase, StrongBox<bool>> Known = [];

    public static bool AreIn(MethodBase method) =>
        Known.GetValue(method, static method => new(Search(method, MostWrappers))).Value;

    private static bool Search(MethodBase method, int wrappers)
    {
        var callees = MethodCode.Callees(method);
        if (callees.Exists(UsesFiles))
        {
            return true;
        }

        return wrappers > 0
            && callees
                .Where(callee => callee.Module == method.Module || IsInARunnersHost(callee))
                .SelectMany(Implementations)
                .Any(callee => CanLeaveNoFrame(callee) && Search(callee, wrappers - 1));
    }

    /// <summary>Microsoft.Testing.Platform gives its extensions wrappers around System.IO.</summary>
    private static bool IsInARunnersHost(MethodBase callee) =>
        Library.Of(callee.Module.Assembly).DeclaredTraits.HasFlag(RunnerTraits.Host);

    private static bool UsesFiles(MethodBase callee) =>
        callee.DeclaringType?.FullName switch
        {
            "System.IO.File"
            or "System.IO.Directory"
            or "System.IO.FileSystemInfo"
            or "System.IO.FileInfo"
            or "System.IO.DirectoryInfo"
            or "System.IO.FileStream"
            or "System.IO.Compression.ZipFile"
            or "System.IO.MemoryMappedFiles.MemoryMappedFile" => true,
            "System.IO.Path" => callee.Name == nameof(Path.GetTempFileName),
            "System.IO.StreamWriter" or "System.IO.StreamReader" => callee is ConstructorInfo,
            { } type when type.StartsWith("System.Xml.", StringComparison.Ordinal) =>
                OpensXmlByPath(callee),
            _ => false,
        };

    private static bool OpensXmlByPath(MethodBase callee) =>
        callee.Name is "Create" or "Save" or "Load" or ".ctor"
        && callee.GetParameters() is [var first, ..]
        && first.ParameterType == typeof(string);

    /// <summary>A method with a catch is neither inlined nor left by a tail call.</summary>
    private static bool CanLeaveNoFrame(MethodBase method) =>
        !MethodCode
            .Handlers(method)
            .Any(clause => clause.Flags == ExceptionHandlingClauseOptions.Clause);

    /// <summary>The method itself, or for an interface's, those that its own assembly has for it.</summary>
    private static IEnumerable<MethodBase> Implementations(MethodBase method)
    {
        if (method.DeclaringType is not { IsInterface: true } contract)
        {
            return [method];
        }

        return TypesOf(contract.Assembly)
            .Where(type => !type.IsInterface && contract.IsAssignableFrom(type))
            .Select(type => type.GetInterfaceMap(contract))
            .SelectMany(map => map.InterfaceMethods.Zip(map.TargetMethods))
            .Where(pair => pair.First.MetadataToken == method.MetadataToken)
            .Select(pair => pair.Second);
    }

    private static IEnumerable<Type> TypesOf(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException partial)
        {
            return partial.Types.OfType<Type>();
        }
    }
}
