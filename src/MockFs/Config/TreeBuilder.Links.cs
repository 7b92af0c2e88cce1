using MockFs.Storage;

namespace MockFs.Config;

// The links, which can be finished only when every other item is in place.
internal sealed partial class TreeBuilder
{
    private List<(DirectoryNode Directory, string Name, MockHardLink Link, string Key)>? hardLinks;
    private List<Entry>? symlinks;

    /// <summary>Links come last, since a target may be declared after its link, or be a link itself.</summary>
    private void LinkAll()
    {
        while (hardLinks?.Count > 0)
        {
            if (hardLinks.RemoveAll(TryLink) == 0)
            {
                throw Invalid(
                    $"is a hard link to '{hardLinks[0].Link.Target}', which is no file in the mock",
                    hardLinks[0].Key
                );
            }
        }

        foreach (var entry in symlinks ?? [])
        {
            ((LinkNode)entry.Node).IsDirectoryLink = DirectoryBehind(entry) is not null;
        }
    }

    /// <summary>The directory that a symbolic link leads to, if it leads to one.</summary>
    private DirectoryNode? DirectoryBehind(Entry link) =>
        volume.Find(link.GetPath(), Follow.Always, out var target, asOwner: true) == Error.None
            ? target.Node as DirectoryNode
            : null;

    private bool TryLink((DirectoryNode Directory, string Name, MockHardLink Link, string Key) next)
    {
        var path = next.Link.StartsAtLink
            ? Path.Join(next.Directory.Entry.GetPath(), next.Link.Target)
            : next.Link.Target;
        if (
            volume.Find(path, Follow.IfSlash, out var target, asOwner: true) != Error.None
            || target.Node is DirectoryNode
        )
        {
            return false;
        }

        if (target.Node.Drive != next.Directory.Drive)
        {
            throw Invalid("is a hard link to a file on another drive", next.Key);
        }

        MakeRoom(next.Directory, next.Name, next.Key);
        var entry = edit.Add(next.Directory, next.Name, target.Node);
        edit.Declare(entry.Node, next.Link.Metadata);
        return true;
    }
}
