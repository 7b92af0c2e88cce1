using System.Reflection;
using MockFs.Storage;

namespace MockFs.Sources;

/// <summary>An embedded resource's bytes, which are read where they lie.</summary>
internal sealed class EmbeddedResource(Assembly assembly, string name) : ByteSource
{
    public static MockTree ReadAll(Assembly assembly, string prefix)
    {
        ArgumentNullException.ThrowIfNull(assembly);
        ArgumentNullException.ThrowIfNull(prefix);
        var tree = new MockTree();
        var names = assembly.GetManifestResourceNames();
        foreach (var name in names)
        {
            if (KeyOf(name.Replace('\\', '/'), prefix.Replace('\\', '/')) is { Length: > 0 } key)
            {
                var resource = new EmbeddedResource(assembly, name);
                tree.Add(key, new MockFile(Content.Of(resource, resource.Measure())));
            }
        }

        if (tree.Declared.Count == 0)
        {
            var examples =
                names.Length == 0
                    ? "none"
                    : string.Join(", ", names.Order(StringComparer.Ordinal).Take(10));
            throw new ArgumentException(
                $"{assembly.GetName().Name} has no embedded resource under '{prefix}'. It has: {examples}.",
                nameof(prefix)
            );
        }

        return tree;
    }

    public override long Measure()
    {
        using var stream = assembly.GetManifestResourceStream(name)!;
        return stream.Length;
    }

    public override void Read(long offset, Span<byte> buffer)
    {
        using var stream = assembly.GetManifestResourceStream(name)!;
        stream.Position = offset;
        stream.ReadExactly(buffer);
    }

    /// <summary>
    /// What follows the prefix in a resource's name. The prefix must end where a part of the name does, so <c>App.Data</c> does not
    /// take in <c>App.Database.sql</c>.
    /// </summary>
    private static string? KeyOf(string name, string prefix)
    {
        if (!name.StartsWith(prefix, StringComparison.Ordinal))
        {
            return null;
        }

        var rest = name[prefix.Length..];
        if (prefix is "" or [.., '.' or '/'])
        {
            return rest;
        }

        return rest is ['.' or '/', ..] ? rest[1..] : null;
    }
}
