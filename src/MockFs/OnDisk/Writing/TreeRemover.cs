namespace MockFs.OnDisk;

/// <summary>
/// The one way to remove real entries. It takes what a <see cref="Survey"/> has found, and removes an entry only if the run has
/// made it, and it is still as it was then.
/// </summary>
internal sealed class TreeRemover(Proofs proofs)
{
    private readonly HardLinks hardLinks = new(proofs);

    /// <summary>The entries that stay since the run did not make them.</summary>
    public List<string> Strangers { get; } = [];

    /// <summary>Why the first entry that should have gone is still there.</summary>
    public string? Failure { get; private set; }

    /// <summary>For a handle that is to delete its file on close: removes the name, if it still leads to that file or to another of the run's.</summary>
    public static void RemoveOnClose(string path, nint handle, bool isProven)
    {
        if (Disk.Host.Look(path) is { } real && (isProven || real.Id == Disk.Host.Look(handle)?.Id))
        {
            Disk.Try(() => File.Delete(path));
        }
    }

    /// <param name="tree">Parents first. A folder whose own entry is left out stays.</param>
    /// <param name="modes">What the survey has opened.</param>
    public void Remove(List<Surveyed> tree, OpenedModes modes)
    {
        HashSet<Surveyed?> notEmptied = [];
        foreach (var found in Enumerable.Reverse(tree))
        {
            var mayGo = !IsInKept(found) && !IsInStranger(found);
            if (!mayGo || !TryRemove(found, modes, isEmptied: !notEmptied.Contains(found)))
            {
                notEmptied.Add(found.Parent);
            }
        }
    }

    private static bool IsInStranger(Surveyed found) =>
        found.Parent is { } parent && (parent.Proof is null || IsInStranger(parent));

    /// <summary>Its change time says nothing here: that moves when the file loses another name.</summary>
    private static bool IsAsSurveyed(DiskEntry now, DiskEntry then) =>
        now.Identity == then.Identity
        && (
            now.IsDirectory
            || (now.Length == then.Length && now.Metadata.WriteTime == then.Metadata.WriteTime)
        );

    private bool IsInKept(Surveyed? found) =>
        found is not null && (proofs.IsKept(found.Path) || IsInKept(found.Parent));

    private bool TryRemove(Surveyed found, OpenedModes modes, bool isEmptied)
    {
        var path = found.Path;
        if (Disk.Host.Look(path) is not { } now)
        {
            return true;
        }

        // To remove one of a file's several names destroys nothing.
        if (found.Proof is null && !now.HasOtherNames)
        {
            Strangers.Add(path);
            return false;
        }

        if (!isEmptied)
        {
            return false;
        }

        var failure = IsAsSurveyed(now, found.Real)
            ? Disk.Try(() => Delete(found, now, modes))
            : $"'{path}' is still being changed.";
        Failure ??= failure;
        return failure is null;
    }

    private void Delete(Surveyed found, DiskEntry now, OpenedModes modes)
    {
        if (found.Parent is { } parent)
        {
            modes.OpenToWrite(parent.Path, parent.Real);
        }

        // Windows deletes nothing that is read-only, and all of a file's names share that attribute.
        if (OperatingSystem.IsWindows() && now.IsReadOnly && !hardLinks.LeadOutside(now))
        {
            modes.OpenToWrite(found.Path, now);
        }

        if (now.IsDirectory || now.IsDirectoryLink)
        {
            Directory.Delete(found.Path);
        }
        else
        {
            File.Delete(found.Path);
        }
    }
}
