using MockFs.Storage;

namespace MockFs.Sources;

/// <summary>Two sources as one, by a config's rule: directories merge, and any other upper entry covers the lower one.</summary>
internal sealed class LayeredDirectory(DirectorySource upper, DirectorySource lower)
    : DirectorySource
{
    public static DirectorySource? Of(DirectorySource? upper, DirectorySource? lower) =>
        upper is null || lower is null ? upper ?? lower : new LayeredDirectory(upper, lower);

    public override IEnumerable<(string Name, Blueprint Blueprint)> List()
    {
        var entries = lower.List().ToDictionary(entry => entry.Name, entry => entry.Blueprint);
        foreach (var (name, above) in upper.List())
        {
            entries[name] =
                above.Kind == EntryKind.Directory
                && entries.GetValueOrDefault(name) is { Kind: EntryKind.Directory } below
                    ? above with
                    {
                        Source = Of(above.Source, below.Source),
                        Metadata = above.Metadata == default ? below.Metadata : above.Metadata,
                    }
                    : above;
        }

        return entries.Select(entry => (entry.Key, entry.Value));
    }
}
