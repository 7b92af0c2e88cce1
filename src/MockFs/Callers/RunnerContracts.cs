using System.Reflection;
using System.Reflection.Metadata;

namespace MockFs.Callers;

/// <summary>An assembly's place in a test runner.</summary>
[Flags]
internal enum RunnerTraits
{
    None = 0,

    /// <summary>It is a runner, or plugs into one.</summary>
    Part = 1,

    /// <summary>It calls the user's tests, set-up or tear-down.</summary>
    RunsTests = 2,

    /// <summary>The test program's <c>Main</c> starts it.</summary>
    Host = 4,

    /// <summary>Code outside the runner uses it as a library too, so not all that it does is the runner's work.</summary>
    Library = 8,
}

/// <summary>
/// The types through which something plugs into a test runner. Whatever implements one is a part of
/// that runner, so a reporter needs no entry of its own here.
/// </summary>
internal static class RunnerContracts
{
    private const RunnerTraits Extension = RunnerTraits.Part;
    private const RunnerTraits Engine = RunnerTraits.Part | RunnerTraits.RunsTests;
    private const string VSTest = "Microsoft.VisualStudio.TestPlatform.ObjectModel";

    /// <summary>Reads the metadata alone, since loading every type could load other assemblies, or fail.</summary>
    public static unsafe RunnerTraits Read(Assembly assembly)
    {
        if (!assembly.TryGetRawMetadata(out var bytes, out var length))
        {
            return RunnerTraits.None;
        }

        var metadata = new MetadataReader(bytes, length);
        var traits = RunnerTraits.None;
        foreach (var handle in metadata.TypeDefinitions)
        {
            var type = metadata.GetTypeDefinition(handle);
            traits |= OfDeclaring(NameOf(metadata, handle));
            traits |= OfImplementing(NameOf(metadata, type.BaseType));
            foreach (var implementation in type.GetInterfaceImplementations())
            {
                var contract = metadata.GetInterfaceImplementation(implementation).Interface;
                traits |= OfImplementing(NameOf(metadata, contract));
            }
        }

        // The bytes are the assembly's own, and it may be collectible.
        GC.KeepAlive(assembly);
        return traits;
    }

    /// <summary>Whether a type plugs into a runner, and runs no tests.</summary>
    public static bool IsExtension(Type type)
    {
        var traits = RunnerTraits.None;
        foreach (var contract in type.GetInterfaces())
        {
            traits |= OfImplementing(contract.FullName);
        }

        return traits == Extension;
    }

    /// <summary>Whether all that a program can do with a type is to plug something into a runner.</summary>
    public static bool IsForPluggingIn(Type type)
    {
        const BindingFlags Declared =
            BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly;
        var isStatic = type is { IsAbstract: true, IsSealed: true };
        return IsExtension(type)
            || (isStatic && Array.TrueForAll(type.GetMethods(Declared), TakesABuilder));
    }

    private static bool TakesABuilder(MethodInfo method) =>
        method.GetParameters() is [var first, ..]
        && first.ParameterType.Namespace?.StartsWith(
            "Microsoft.Testing.Platform",
            StringComparison.Ordinal
        ) == true;

    private static RunnerTraits OfImplementing(string? contract) =>
        contract switch
        {
            "Microsoft.Testing.Platform.Extensions.TestFramework.ITestFramework" => Engine,
            "Microsoft.Testing.Platform.Extensions.IExtension" => Extension,
            $"{VSTest}.Adapter.ITestExecutor" => Engine,
            $"{VSTest}.Client.ITestLogger" => Extension,
            $"{VSTest}.InProcDataCollector.InProcDataCollection" => Extension,
            "NUnit.Engine.ITestEventListener" => Extension,
            "NUnit.Engine.Extensibility.IResultWriter" => Extension,
            "Xunit.IRunnerReporter" => Extension,

            // xUnit v3's reporters mostly derive from its own, and so name no interface.
            not null when contract.StartsWith("Xunit.Runner.Common.", StringComparison.Ordinal) =>
                Extension,
            _ => RunnerTraits.None,
        };

    private static RunnerTraits OfDeclaring(string? type) =>
        type
            is "Microsoft.Testing.Platform.Builder.TestApplication"
                or "Xunit.Runner.InProc.SystemConsole.ConsoleRunner"
            ? RunnerTraits.Part | RunnerTraits.Host
            : RunnerTraits.None;

    /// <summary>Null for no type, and for a generic one with its arguments.</summary>
    private static string? NameOf(MetadataReader metadata, EntityHandle handle)
    {
        switch (handle)
        {
            case { IsNil: false, Kind: HandleKind.TypeDefinition }:
                var definition = metadata.GetTypeDefinition((TypeDefinitionHandle)handle);
                return Join(definition.Namespace, definition.Name);
            case { IsNil: false, Kind: HandleKind.TypeReference }:
                var reference = metadata.GetTypeReference((TypeReferenceHandle)handle);
                return Join(reference.Namespace, reference.Name);
            default:
                return null;
        }

        string Join(StringHandle space, StringHandle name) =>
            $"{metadata.GetString(space)}.{metadata.GetString(name)}";
    }
}
