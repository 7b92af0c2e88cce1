using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.Loader;

namespace MockFs.Tests.Routing;

[TestClass]
public class AssembliesTests
{
    private readonly string name = $"Plugin{Guid.NewGuid():N}";

    [TestMethod]
    public void LoadFrom_loads_an_assembly_and_its_neighbour_from_the_mock()
    {
        using var box = new Sandbox(
            new()
            {
                ["plugins/a.dll"] = Compile(name, $"{name}Base"),
                [$"plugins/{name}Base.dll"] = Compile($"{name}Base"),
            }
        );

        var plugin = Assembly.LoadFrom("plugins/a.dll");

        plugin.GetType(name, throwOnError: true).BaseType.Name.ShouldBe($"{name}Base");
        plugin.Location.ShouldBe("");
        Assembly.LoadFrom("plugins/a.dll").ShouldBeSameAs(plugin);
    }

    [TestMethod]
    public void LoadFile_gives_each_mock_its_own_assembly_at_one_path()
    {
        var path = Path.Join(Sandbox.NewPath(), "a.dll");
        foreach (var own in new[] { $"{name}1", $"{name}2" })
        {
            using var fs = Mock.Install(new() { [path] = Compile(own) });

            Assembly.LoadFile(path).GetName().Name.ShouldBe(own);
            Assembly.LoadFile(path).ShouldBeSameAs(Assembly.LoadFile(path));
        }
    }

    [TestMethod]
    public void A_load_context_loads_from_the_mock_and_reports_bad_files_as_usual()
    {
        using var box = new Sandbox(new() { ["a.dll"] = Compile(name), ["bad.dll"] = "text" });
        var context = new AssemblyLoadContext(name, isCollectible: true);

        context.LoadFromAssemblyPath(box["a.dll"]).GetName().Name.ShouldBe(name);
        Should.Throw<BadImageFormatException>(() => context.LoadFromAssemblyPath(box["bad.dll"]));
        Should.Throw<FileNotFoundException>(() => context.LoadFromAssemblyPath(box["missing.dll"]));
    }

    [TestMethod]
    public void An_unchanged_real_assembly_keeps_its_location_under_an_overlay()
    {
        using var box = new Sandbox(null, new() { Overlay = true });
        var path = typeof(Should).Assembly.Location;

        new AssemblyLoadContext(name, isCollectible: true)
            .LoadFromAssemblyPath(path)
            .Location.ShouldBe(path);
    }

    /// <summary>An assembly with one class of its own name, which derives from the like class of <paramref name="dependency"/>.</summary>
    private static byte[] Compile(string name, string dependency = null)
    {
        var metadata = new MetadataBuilder();
        var (fields, methods) = (
            MetadataTokens.FieldDefinitionHandle(1),
            MetadataTokens.MethodDefinitionHandle(1)
        );
        metadata.AddModule(
            0,
            metadata.GetOrAddString(name),
            metadata.GetOrAddGuid(Guid.NewGuid()),
            default,
            default
        );
        metadata.AddAssembly(
            metadata.GetOrAddString(name),
            new(1, 0, 0, 0),
            default,
            default,
            0,
            AssemblyHashAlgorithm.None
        );
        var reference = metadata.AddAssemblyReference(
            metadata.GetOrAddString(dependency ?? "System.Runtime"),
            new(1, 0, 0, 0),
            default,
            default,
            0,
            default
        );
        var baseType = metadata.AddTypeReference(
            reference,
            dependency is null ? metadata.GetOrAddString("System") : default,
            metadata.GetOrAddString(dependency ?? "Object")
        );
        metadata.AddTypeDefinition(
            0,
            default,
            metadata.GetOrAddString("<Module>"),
            default,
            fields,
            methods
        );
        metadata.AddTypeDefinition(
            TypeAttributes.Public,
            default,
            metadata.GetOrAddString(name),
            baseType,
            fields,
            methods
        );
        var image = new BlobBuilder();
        new ManagedPEBuilder(
            PEHeaderBuilder.CreateLibraryHeader(),
            new MetadataRootBuilder(metadata),
            new BlobBuilder()
        ).Serialize(image);
        return image.ToArray();
    }
}
