namespace MockFs.Storage;

/// <summary>
/// NTFS remembers the creation time of a file whose name has just gone, and gives it to the next file of that name in the same
/// directory. That keeps it across a save by renaming, and is why a rotated log seems as old as the first.
/// </summary>
internal sealed class Tunnel
{
    private const long Memory = 15 * TimeSpan.TicksPerSecond;
    private const int MostNames = 1024;

    private readonly Dictionary<(DirectoryNode, string), (long Created, long Left)> names = [];
    private readonly Queue<(DirectoryNode, string)> oldestFirst = new();

    public void Leave(Entry entry, long now)
    {
        var key = KeyOf(entry);
        if (!names.ContainsKey(key))
        {
            oldestFirst.Enqueue(key);
        }

        names[key] = (entry.Node.Metadata.CreationTime, now);
        if (oldestFirst.Count > MostNames)
        {
            names.Remove(oldestFirst.Dequeue());
        }
    }

    public void Arrive(Entry entry, long now)
    {
        if (names.TryGetValue(KeyOf(entry), out var known) && now - known.Left <= Memory)
        {
            entry.Node.Metadata.CreationTime = known.Created;
        }
    }

    private static (DirectoryNode, string) KeyOf(Entry entry) =>
        (entry.Parent!, entry.Name.ToUpperInvariant());
}
