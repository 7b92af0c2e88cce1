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
            entries[name] = Layer(above, entries.GetValueOrDefault(name));
        }

        return entries.Select(entry => (entry.Key, entry.Value));
    }

    private static Blueprint Layer(Blueprint above, Blueprint? below)
    {
        if (above.Kind != EntryKind.Directory || below?.Kind != EntryKind.Directory)
        {
            return above;
        }

        return above with
        {
            Source = Of(above.Source, below.Source),
            Metadata = above.Metadata == default ? below.Metadata : above.Metadata,
        };
    }
}
