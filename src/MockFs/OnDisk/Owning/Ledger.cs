namespace MockFs.OnDisk;

/// <summary>
/// What one loan, or the hand-over, has put on the disk: the <see cref="OnDisk.Proofs"/>, and a <see cref="NoteFile"/> with the
/// same in case the process is killed. Thread-safe.
/// </summary>
internal sealed class Ledger
{
    private readonly string temp;
    private readonly object gate = new();
    private volatile NoteFile? note;
    private volatile bool isEmpty = true;

    /// <param name="temp">The temp directory, where the next run will look for the note.</param>
    public Ledger(string temp)
    {
        this.temp = temp;
        HardLinks = new(Proofs);
    }

    public Proofs Proofs { get; } = new();

    public HardLinks HardLinks { get; }

    public bool IsEmpty => isEmpty;

    /// <summary>Makes sure that the note can be written, before there is anything to note.</summary>
    public NoteFile Open()
    {
        lock (gate)
        {
            return note ??= NoteFile.Create(temp);
        }
    }

    /// <summary>Call it before a top that is a folder is made, which is then younger than all that could be moved into it.</summary>
    public void TickBeforeFolder()
    {
        // Only Linux can tell an entry's age.
        if (OperatingSystem.IsLinux())
        {
            Open().Tick();
        }
    }

    /// <summary>As <see cref="ShowLife"/>, but it waits until the disk's clock can tell this sign from the last change.</summary>
    public void Tick() => note?.Tick();

    /// <summary>The run has just changed something in its trees.</summary>
    public void ShowLife() => note?.Touch();

    /// <summary>Notes an entry that the run has made in a folder that is not its own, or is about to move there.</summary>
    public void Add(Top top)
    {
        if (top.IsTemporary)
        {
            Open().Add(top);
        }

        Proofs.Add(top);
        isEmpty = false;
    }

    /// <summary>Call it after a path may have lost its entry, whose number the disk can give to the next one there.</summary>
    public void LookAgain(string path)
    {
        if (Proofs.TopsAt(path).Count > 0)
        {
            Proofs.KeepOnly(path, Disk.Host.Look(path)?.Identity);
        }
    }

    /// <summary>Saves a path from the clean-up, if that would reach it.</summary>
    public void Keep(string path)
    {
        var folder = path;
        while (folder is not null && Proofs.TopsAt(folder).Count == 0)
        {
            folder = Path.GetDirectoryName(folder);
        }

        if (folder is not null)
        {
            AddKept(path);
        }
    }

    /// <summary>What is kept below one path is kept below another too, to which it may be about to move.</summary>
    public void KeepAlso(string from, string to)
    {
        foreach (var path in Proofs.KeptBelow(from))
        {
            AddKept(to + path[from.Length..]);
        }
    }

    /// <summary>Removes the temporary trees, and ends the note. If the disk refuses some of that, the note stays for the next run.</summary>
    /// <returns>The paths in them that stay, since this run did not make them.</returns>
    public List<string> Clear()
    {
        if (note is not { } own)
        {
            return [];
        }

        foreach (var path in NoteFile.PathsOfLiveRuns(temp, except: own))
        {
            Proofs.Keep(path);
        }

        var remover = new TreeRemover(Proofs);
        foreach (var top in Proofs.Tops.Where(top => top.IsTemporary && !IsInKept(top.Path)))
        {
            using var modes = new OpenedModes();
            remover.Remove(Survey.Of(top.Path, Proofs, modes), modes);
        }

        if (remover.Failure is null)
        {
            End();
        }

        return [.. remover.Strangers.Distinct()];
    }

    /// <summary>Ends the note, so that no later run removes what is left.</summary>
    public void End()
    {
        lock (gate)
        {
            note?.Delete();
            note = null;
        }
    }

    private bool IsInKept(string? path) =>
        path is not null && (Proofs.IsKept(path) || IsInKept(Path.GetDirectoryName(path)));

    private void AddKept(string path)
    {
        if (Proofs.Keep(path))
        {
            note?.AddKept(path);
        }
    }
}
