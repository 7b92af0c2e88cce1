using MockFs.Tests.Conformance;

namespace MockFs.Tests.Differential;

/// <summary>Plays calls in one trial, and keeps the streams that they open.</summary>
internal sealed class Player(Trial trial)
{
    private readonly List<Kept> streams = [];

    public string this[string path] => trial[path];

    public static void Play(Trial trial, IEnumerable<Call> calls)
    {
        var player = new Player(trial);
        foreach (var call in calls)
        {
            player.Play(call);
        }
    }

    /// <summary>Returns the line that it has logged.</summary>
    public string Play(Call call)
    {
        streams.RemoveAll(kept => !kept.Stream.CanSeek);
        trial.Case = Disk.IsWine ? SituationOf(call) : null;
        trial.Step(() => call.Run(this), call.Name);
        return trial.Log[^1];
    }

    public string Keep(FileStream stream, FileShare share, FileOptions options)
    {
        streams.Add(
            new(
                trial.Hold(stream),
                share.HasFlag(FileShare.Delete),
                options.HasFlag(FileOptions.DeleteOnClose)
            )
        );
        return Text.Of(stream);
    }

    /// <summary>Uses one of the open streams, whichever there are, so that few calls are wasted.</summary>
    public object Use(int choice, Func<FileStream, object> use) =>
        Choose(choice) is { } kept ? use(kept.Stream) : "no stream is open";

    private Kept Choose(int choice) => streams.Count == 0 ? null : streams[choice % streams.Count];

    /// <summary>The <see cref="Situation"/> of a call's paths or stream, and after a semicolon what no path tells of the other streams.</summary>
    private string SituationOf(Call call)
    {
        var used = call.Stream is { } choice ? Choose(choice) : null;
        var others = streams.FindAll(other => other != used && other.SharesDeletion);
        var subject = used is null
            ? Situation.Of([.. call.Paths.Select(path => trial[path])])
            : $"{(used.Stream.CanWrite ? "" : "read-only ")}{(used.IsDated ? "dated " : "")}{(used.DeletesOnClose ? "temporary " : "")}stream";
        used?.IsDated |= call.Name.Contains(
            nameof(File.SetLastWriteTimeUtc),
            StringComparison.Ordinal
        );
        return others.Count == 0
            ? subject
            : $"{subject}; a {(others.Exists(other => other.DeletesOnClose) ? "temporary " : "")}stream shares deletion";
    }

    private sealed record Kept(FileStream Stream, bool SharesDeletion, bool DeletesOnClose)
    {
        /// <summary>Whether the write time has been set through it.</summary>
        public bool IsDated { get; set; }
    }
}
