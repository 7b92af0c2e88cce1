namespace MockFs.Storage;

/// <summary>Hears of each name that comes or goes in a volume, and of changed metadata, with the volume's lock held.</summary>
internal interface INameListener
{
    void Named(Entry entry);

    /// <summary>Called just before the name goes.</summary>
    void Unnamed(Entry entry);

    void MetadataChanged(Node node);
}
