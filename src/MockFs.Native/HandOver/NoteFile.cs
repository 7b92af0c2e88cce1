using System.Globalization;
using System.Text;
using MockFs.Suite;

namespace MockFs.Native;

/// <summary>
/// A run's <see cref="Notes"/>, as a file in the temp directory. The run holds a lock on it, so one
/// that can be locked is of a run that was killed. Each line is a word and its values, with tabs between.
/// </summary>
internal sealed class NoteFile
{
    private const string Prefix = "mockfs-handed-";
    private const string Heading = "MockFs hand-over 1";
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>How often a run moves its note's time, which after a kill says how long it lived.</summary>
    private static readonly TimeSpan Pulse = TimeSpan.FromMilliseconds(500);

    private readonly FileStream stream;
    private readonly IDisposable? heldLock;
    private volatile bool isDeleted;

    private NoteFile(FileStream stream, IDisposable? heldLock)
    {
        this.stream = stream;
        this.heldLock = heldLock;
    }

    public static NoteFile Create(string temp, long start)
    {
        var path = Path.Join(temp, $"{Prefix}{Guid.NewGuid():N}");
        FileStream stream = null!;
        IDisposable? held = null;
        OwnWork.Run(() => stream = NewEntries.CreateFile(path));

        // On Windows the open file is its own lock. Elsewhere the library's own files take none.
        if (!OperatingSystem.IsWindows())
        {
            Disk.Host.TryLock(path, isExclusive: true, out held);
        }

        var file = new NoteFile(stream, held);
        file.Write($"{Heading}\t{start}");
        new Thread(file.KeepTouching) { IsBackground = true, Name = "MockFs note" }.UnsafeStart();
        return file;
    }

    /// <summary>Removes what killed runs have left. It never throws: what it cannot remove stays as it is.</summary>
    public static void ClearAfterOthers(string temp)
    {
        try
        {
            OwnWork.Run(() =>
            {
                foreach (var path in FindAll(temp))
                {
                    ClearAfter(path);
                }
            });
        }
        catch (Exception exception) when (OwnWork.IsDiskError(exception))
        {
            // Another run is clearing up too.
        }
    }

    /// <summary>What the other runs have noted, which may be inside a folder that this one made first.</summary>
    public static List<string> PathsOfOthers(string temp, NoteFile? own)
    {
        List<string> paths = [];
        OwnWork.Run(() =>
        {
            foreach (var path in FindAll(temp))
            {
                var isThisRuns = Path.GetFileName(path) == Path.GetFileName(own?.stream.Name);
                if (isThisRuns || LookIfWritten(path) is null || IsAbandoned(path))
                {
                    continue;
                }

                if (Read(path) is { } notes)
                {
                    paths.AddRange(notes.Made.Select(made => made.Path).Concat(notes.Kept));
                }
            }
        });
        return paths;
    }

    public void AddMade(string path, Identity identity) =>
        Write(
            $"made\t{Uri.EscapeDataString(path)}\t{identity.Device}\t{identity.Inode}\t{identity.Birth}"
        );

    public void AddKept(string path) => Write($"kept\t{Uri.EscapeDataString(path)}");

    public void Delete()
    {
        lock (stream)
        {
            isDeleted = true;
            stream.Dispose();
        }

        OwnWork.Run(() => File.Delete(stream.Name));
        heldLock?.Dispose();
    }

    /// <summary>The paths of all runs' notes. None if the temp directory is missing, or cannot be listed.</summary>
    private static string[] FindAll(string temp)
    {
        try
        {
            return Directory.GetFiles(temp, $"{Prefix}*");
        }
        catch (Exception exception) when (OwnWork.IsDiskError(exception))
        {
            return [];
        }
    }

    /// <summary>Null for what is no plain file, and for an empty note, which its run has yet to lock.</summary>
    private static DiskEntry? LookIfWritten(string path) =>
        Disk.Host.Look(path) is { Id.Kind: EntryKind.File, Length: > 0 } real ? real : null;

    private static void ClearAfter(string path)
    {
        if (LookIfWritten(path) is not { } real || !IsOwn(real) || !IsAbandoned(path))
        {
            return;
        }

        var others = PathsOfOthers(Path.GetDirectoryName(path)!, own: null);
        if (Read(path) is not { } notes)
        {
            return;
        }

        notes.Kept.UnionWith(others);
        var end = real.Metadata.WriteTime!.Value + (4 * Pulse.Ticks);
        var isCleared = new CleanUp(notes with { End = end }).TryRun();
        if (isCleared)
        {
            File.Delete(path);
        }
    }

    private static Notes? Read(string path)
    {
        try
        {
            using var reader = new StreamReader(
                new FileStream(
                    path,
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.ReadWrite | FileShare.Delete
                )
            );
            return Parse(reader.ReadToEnd());
        }
        catch (Exception exception) when (OwnWork.IsDiskError(exception))
        {
            return null;
        }
    }

    /// <summary>Others can write to the temp directory too, and must not choose what this process removes.</summary>
    private static bool IsOwn(DiskEntry real) =>
        OperatingSystem.IsWindows()
        || (real.Metadata.UserId == Unix.Native.GetUserId() && real.Metadata.Mode == Private);

    private static bool IsAbandoned(string path)
    {
        // Where the disk gives no lock at all, nothing says that the run is over.
        Disk.Host.TryLock(path, isExclusive: true, out var held);
        held?.Dispose();
        return held is not null;
    }

    /// <summary>Null if it is not a note of this version's. A last line that the kill has cut short is left out.</summary>
    private static Notes? Parse(string text)
    {
        var lines = Array.ConvertAll(text.Split('\n')[..^1], line => line.Split('\t'));
        if (lines is not [[Heading, var began], ..] || Number(began) is not { } start)
        {
            return null;
        }

        var notes = new Notes(start);
        foreach (var line in lines[1..])
        {
            if (line is ["kept", var kept])
            {
                notes.Kept.Add(Uri.UnescapeDataString(kept));
            }
            else if (
                line is ["made", var made, .. var rest]
                && Array.ConvertAll(rest, Number) is [{ } device, { } inode, { } birth]
            )
            {
                notes.Made.Add((Uri.UnescapeDataString(made), new(device, inode, birth)));
            }
            else
            {
                return null;
            }
        }

        return notes;
    }

    private static long? Number(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

    private void KeepTouching()
    {
        while (!isDeleted)
        {
            Thread.Sleep(Pulse);
            try
            {
                lock (stream)
                {
                    OwnWork.Run(() =>
                        File.SetLastWriteTimeUtc(stream.SafeFileHandle, DateTime.UtcNow)
                    );
                }
            }
            catch (Exception exception)
                when (exception is ObjectDisposedException || OwnWork.IsDiskError(exception))
            {
                // A later run then leaves more behind, and no harm is done.
            }
        }
    }

    private void Write(FormattableString line) =>
        stream.Write(Encoding.UTF8.GetBytes(FormattableString.Invariant(line) + '\n'));
}
