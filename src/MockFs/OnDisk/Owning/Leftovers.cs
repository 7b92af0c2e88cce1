using MockFs.UnixApi;

namespace MockFs.OnDisk;

/// <summary>
/// Clears up after killed runs, from their <see cref="NoteFile"/>s. Nobody knows what has happened since a kill, so each tree
/// goes whole or stays whole.
/// </summary>
internal static class Leftovers
{
    /// <summary>It never throws.</summary>
    /// <returns>A sentence for each tree that stays. The note goes, so no later run speaks of it again.</returns>
    public static List<string> Clear(string temp)
    {
        List<string> warnings = [];
        foreach (var (path, note) in NoteFile.FindAll(temp))
        {
            if (IsOwn(note) && NoteFile.IsOfDeadRun(path) && NoteFile.Read(path) is { } proofs)
            {
                // The write time alone is by another clock than the disk's, and a chmod moves the change time.
                var lastSign = Math.Min(note.ChangeTime, note.Metadata.WriteTime!.Value);
                Disk.Try(() =>
                {
                    // Of two runs that clear up at once, only one gets to move the note.
                    var taken = Staging.ScratchIn(temp);
                    File.Move(path, taken, overwrite: true);
                    File.Delete(taken);
                    warnings.AddRange(Clear(temp, proofs, lastSign));
                });
            }
        }

        return warnings;
    }

    private static List<string> Clear(string temp, Proofs proofs, long lastSign)
    {
        foreach (var path in NoteFile.PathsOfLiveRuns(temp, except: null))
        {
            proofs.Keep(path);
        }

        List<string> decided = [];
        List<string> warnings = [];
        foreach (var top in proofs.Tops.Select(top => top.Path))
        {
            if (decided.Exists(outer => FullPaths.IsWithin(top, outer, FullPaths.Comparison)))
            {
                continue;
            }

            using var modes = new OpenedModes();
            var tree = Survey.Of(top, proofs, modes);
            if (tree.Count == 0)
            {
                continue;
            }

            decided.Add(top);
            var reason = FindReasonToStay(tree, proofs, lastSign) ?? Remove(tree, proofs, modes);
            if (reason is not null)
            {
                warnings.Add(
                    $"MockFs: a test run that was killed has left '{top}'. It stays, since {reason} Delete it if nothing in it is yours."
                );
            }
        }

        return warnings;
    }

    private static string? FindReasonToStay(List<Surveyed> tree, Proofs proofs, long lastSign)
    {
        if (tree.Find(found => found.Real.ChangeTime >= lastSign) is { } changed)
        {
            return $"'{changed.Path}' has changed after that run's last sign of life.";
        }

        var other = tree.Find(found =>
            found.Proof is null
            || found.IsIncomplete
            || !IsOwn(found.Real, anyMode: true)
            || proofs.IsKept(found.Path)
        );
        return other is null ? null : $"'{other.Path}' is not that run's to remove.";
    }

    /// <summary>Returns why that has failed.</summary>
    private static string? Remove(List<Surveyed> tree, Proofs proofs, OpenedModes modes)
    {
        var remover = new TreeRemover(proofs);
        remover.Remove(tree, modes);
        return remover.Failure is { } failure ? $"the disk said: {failure}" : null;
    }

    /// <summary>Others can write to the temp directory too, and must not choose what this process removes.</summary>
    private static bool IsOwn(DiskEntry real, bool anyMode = false) =>
        OperatingSystem.IsWindows()
        || (
            real.Metadata.UserId == Native.GetUserId()
            && (anyMode || real.Metadata.Mode == NewEntries.Private)
        );
}
