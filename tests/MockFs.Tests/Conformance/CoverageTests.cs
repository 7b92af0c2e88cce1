using System.IO.Enumeration;
using System.Reflection;
using Microsoft.Win32.SafeHandles;

namespace MockFs.Tests.Conformance;

/// <summary>Notices a member, such as one that a new runtime adds, that is never compared with the disk.</summary>
[TestClass]
public sealed class CoverageTests
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly
        | BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.Public;

    private static readonly Type[] Types =
    [
        typeof(File),
        typeof(Directory),
        typeof(FileInfo),
        typeof(DirectoryInfo),
        typeof(FileSystemInfo),
        typeof(FileStream),
        typeof(RandomAccess),
        typeof(SafeFileHandle),
        typeof(FileSystemEnumerable<>),
        typeof(FileSystemEntry),
        typeof(EnumerationOptions),
    ];

    // The rest of Path works on text alone.
    private static readonly string[] PathMethods =
    [
        nameof(Path.Exists),
        nameof(Path.GetFullPath),
        nameof(Path.GetRelativePath),
        nameof(Path.GetTempFileName),
        nameof(Path.GetTempPath),
    ];

    [TestMethod]
    public void Every_public_member_of_the_file_types_is_called_by_a_conformance_test()
    {
        var called = typeof(CoverageTests)
            .Assembly.GetTypes()
            .Where(type =>
                type.Namespace == typeof(CoverageTests).Namespace
                && Outermost(type).IsDefined(typeof(TestClassAttribute))
            )
            .SelectMany(type => Methods(type, Declared | BindingFlags.NonPublic))
            .SelectMany(Callees.Of)
            .Select(Identity)
            .ToHashSet();

        Types
            .SelectMany(type => Methods(type, Declared))
            .Concat(typeof(Path).GetMethods().Where(method => PathMethods.Contains(method.Name)))
            .Where(method => !called.Contains(Identity(method)))
            .Select(method => $"{method.DeclaringType.Name}: {method}")
            .ShouldBeEmpty();
    }

    private static IEnumerable<MethodBase> Methods(Type type, BindingFlags flags) =>
        [.. type.GetMethods(flags), .. type.GetConstructors(flags)];

    private static Type Outermost(Type type) =>
        type.DeclaringType is { } outer ? Outermost(outer) : type;

    /// <summary>The compiler calls an override by the name of the method that it overrides.</summary>
    private static (Module, int) Identity(MethodBase method)
    {
        var first = (method as MethodInfo)?.GetBaseDefinition() ?? method;
        return (first.Module, first.MetadataToken);
    }
}
