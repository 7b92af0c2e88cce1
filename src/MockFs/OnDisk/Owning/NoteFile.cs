using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace MockFs.OnDisk;

/// <summary>
/// A <see cref="Ledger"/> as a file in the temp directory, for <see cref="Leftovers"/>. Its run holds a lock on it, so a note that
/// can be locked is a dead run's, and its time is that run's last sign of life. Each line is a word and its values, with tabs between.
/// </summary>
internal sealed class NoteFile
{
    private const string Prefix = "mockfs-handed-";
    private const string Heading = "MockFs note 2";

    private readonly string path;
    private readonly SafeFileHandle file;
    private readonly IDisposable? heldLock;
    private long length;

    private NoteFile(string path)
    {
        this.path = path;
        file = RealDisk.Run(() => NewEntries.CreateFile(path));

        // On Windows the open file is its own lock. Elsewhere the library's own files take none.
        if (!OperatingSystem.IsWindows())
        {
            Disk.Host.TryLock(path, isExclusive: true, out heldLock);
        }
    }

    public static NoteFile Create(string temp)
    {
        var note = new NoteFile(Path.Join(temp, $"{Prefix}{Guid.NewGuid():N}"));
        try
        {
            note.Write($"{Heading}");
        }
        catch
        {
            note.Delete();
            throw;
        }

        Pulse.Add(note);
        return note;
    }

    /// <summary>Every run's note but the empty ones, which their runs have yet to lock.</summary>
    public static List<(string Path, DiskEntry Real)> FindAll(string temp)
    {
        List<(string, DiskEntry)> notes = [];
        Disk.Try(() =>
        {
            foreach (var path in Directory.GetFiles(temp, $"{Prefix}*"))
            {
                if (Disk.Host.Look(path) is { Id.Kind: EntryKind.File, Length: > 0 } real)
                {
                    notes.Add((path, real));
                }
            }
        });
        return notes;
    }

    /// <summary>What the other runs have noted, which may be inside a folder that another made first.</summary>
    public static List<string> PathsOfLiveRuns(string temp, NoteFile? except)
    {
        List<string> paths = [];
        foreach (var (path, _) in FindAll(temp))
        {
            if (path != except?.path && !IsOfDeadRun(path) && Read(path) is { } proofs)
            {
                paths.AddRange(proofs.Tops.Select(top => top.Path));
            }
        }

        return paths;
    }

    public static bool IsOfDeadRun(string path)
    {
        // Where the disk gives no lock at all, nothing says that the run is over.
        Disk.Host.TryLock(path, isExclusive: true, out var held);
        held?.Dispose();
        return held is not null;
    }

    /// <summary>Null if it is not a note of this version's. A last line that the kill has cut short is left out.</summary>
    public static Proofs? Read(string path)
    {
        var text = "";
        Disk.Try(() =>
        {
            using var reader = new StreamReader(Disk.OpenStream(path));
            text = reader.ReadToEnd();
        });
        var lines = text.Split('\n')[..^1];
        var proofs = new Proofs();
        return lines is [Heading, .. var rest] && rest.All(line => TryParse(line, proofs))
            ? proofs
            : null;
    }

    public void Add(Top top)
    {
        var (id, birth) = top.Identity;
        var kind = (int?)id.Kind ?? 0;
        Write(
            $"made\t{Uri.EscapeDataString(top.Path)}\t{id.Device}\t{id.Inode}\t{kind}\t{birth}\t{top.Since}"
        );
    }

    public void AddKept(string kept) => Write($"kept\t{Uri.EscapeDataString(kept)}");

    /// <summary>Gives a sign of life. If that fails, a later run only leaves more behind.</summary>
    public void Touch()
    {
        lock (file)
        {
            if (!file.IsClosed)
            {
                // After a look, a recent Linux stamps the next change with the exact time, and not with that of its last tick.
                ReadClock();
                Disk.Try(() => File.SetLastWriteTimeUtc(file, DateTime.UtcNow));
            }
        }
    }

    /// <summary>Gives a sign of life that is later, by the disk's own clock, than every change so far.</summary>
    public void Tick()
    {
        // A disk that counts whole seconds is not waited for.
        const int MostMilliseconds = 20;
        Touch();
        var before = ReadClock();
        Touch();
        for (var waited = 0; waited < MostMilliseconds && ReadClock() == before; waited++)
        {
            Thread.Sleep(1);
            Touch();
        }
    }

    public void Delete()
    {
        Pulse.Remove(this);
        lock (file)
        {
            file.Dispose();
        }

        Disk.Try(() => File.Delete(path));
        heldLock?.Dispose();
    }

    private static bool TryParse(string line, Proofs proofs)
    {
        switch (line.Split('\t'))
        {
            case ["kept", var kept]:
                proofs.Keep(Uri.UnescapeDataString(kept));
                return true;
            case ["made", var made, .. var rest]
                when Array.ConvertAll(rest, Number)
                    is [{ } device, { } inode, { } kind, { } birth, { } since]:
                var id = new FileId(device, inode, kind == 0 ? null : (EntryKind)kind);
                var path = Uri.UnescapeDataString(made);
                proofs.Add(new(path, new(id, birth), since, IsTemporary: true));
                return Path.IsPathFullyQualified(path);
            default:
                return false;
        }
    }

    private static long? Number(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

    private long? ReadClock()
    {
        lock (file)
        {
            return file.IsClosed ? null : Disk.Host.Look(file.DangerousGetHandle())?.ChangeTime;
        }
    }

    private void Write(FormattableString line)
    {
        var bytes = Encoding.UTF8.GetBytes(FormattableString.Invariant(line) + '\n');
        lock (file)
        {
            if (!file.IsClosed)
            {
                RandomAccess.Write(file, bytes, length);
                length += bytes.Length;
            }
        }
    }
}
