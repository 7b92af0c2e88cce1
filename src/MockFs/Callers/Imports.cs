using System.Reflection;
using System.Reflection.Metadata;

namespace MockFs.Callers;

/// <summary>
/// Reads from an assembly's metadata which types it takes from another. <see cref="Runners"/> tells
/// by those whether a runner's extension is used as a library too.
/// </summary>
internal static class Imports
{
    /// <summary>The full names of those types. A nested one counts as the type around it.</summary>
    public static unsafe List<string> Of(Assembly importer, string from)
    {
        var names = new List<string>();
        if (!importer.TryGetRawMetadata(out var bytes, out var length))
        {
            return names;
        }

        var metadata = new MetadataReader(bytes, length);
        foreach (var type in metadata.TypeReferences.Select(metadata.GetTypeReference))
        {
            if (type.ResolutionScope.Kind != HandleKind.AssemblyReference)
            {
                continue;
            }

            var scope = metadata.GetAssemblyReference(
                (AssemblyReferenceHandle)type.ResolutionScope
            );
            if (metadata.StringComparer.Equals(scope.Name, from))
            {
                var name = $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}";
                names.Add(name.TrimStart('.'));
            }
        }

        // The bytes are the assembly's own, and it may be collectible.
        GC.KeepAlive(importer);
        return names;
    }
}
