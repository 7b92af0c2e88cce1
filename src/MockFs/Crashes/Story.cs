using System.Text;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>Tells a <see cref="Cut"/> to someone who has never heard of a flush.</summary>
internal sealed class Story(Cut cut)
{
    private const int MostSteps = 12;
    private const int MostLosses = 4;
    private const int LongestExcerpt = 60;

    private readonly List<(Event Write, bool IsTorn)> lostWrites = cut.LostWrites();
    private readonly ArraySegment<Event> past = new(cut.Timeline.Events, 0, cut.Moment.Point);

    public string Summary
    {
        get
        {
            var when = Steps().LastOrDefault() is { } last
                ? $"after \"{Describe(last)}\""
                : "before the first change";
            var losses = Steps()
                .Select(step => (Step: step, Fate: FateOf(step)))
                .Where(loss => loss.Fate is not null)
                .Select(loss => $"{Describe(loss.Step)} ({loss.Fate})")
                .ToList();
            var more = losses.Count > MostLosses ? $", and {losses.Count - MostLosses} more" : "";
            return $"{(IsKill ? "The process was killed" : "The power failed")} {when}. "
                + (
                    losses.Count == 0
                        ? "Nothing before that was lost."
                        : $"Not on the disk: {string.Join("; ", losses.Take(MostLosses))}{more}."
                );
        }
    }

    private bool IsKill => cut.Options.Kind == CrashKind.Kill;

    public string Tell()
    {
        var steps = Steps();
        var shown = steps
            .Where((step, index) => index >= steps.Count - MostSteps || FateOf(step) is not null)
            .TakeLast(2 * MostSteps)
            .ToList();
        var text = new StringBuilder("What the code had done:\n");
        text.Append(
            shown.Count < steps.Count
                ? $"  ({steps.Count - shown.Count} more steps are not shown)\n"
                : ""
        );
        foreach (var step in shown)
        {
            text.Append("  ")
                .Append(Describe(step))
                .Append(FateOf(step) is { } fate ? $"   <- {fate}\n" : "\n");
        }

        text.Append(
            IsKill ? "  -- the process was killed here --\n" : "  -- the power failed here --\n"
        );
        if (lostWrites.Count > 0 || cut.LostSteps.Any())
        {
            text.Append(
                "The system keeps changes in memory for a while, so a power loss can undo any that were not flushed to the disk.\n"
            );
        }

        var state = new State(cut);
        var nodes = state.Entries().ToDictionary(entry => entry.Path, entry => entry.Node);
        var paths = shown
            .SelectMany(step => step)
            .Where(change => change.Node is FileNode)
            .Select(change => change.Text)
            .Distinct()
            .ToList();
        text.Append(paths.Count == 0 ? "" : "\nWhat the files then held:\n");
        foreach (var path in paths)
        {
            text.Append("  ")
                .Append(path)
                .Append(": ")
                .Append(
                    nodes.GetValueOrDefault(path) is FileNode file
                        ? Describe(state.ContentOf(file))
                        : "there is no such file"
                )
                .Append('\n');
        }

        return text.Append(FindCause() is { } cause ? $"\nLikely cause: {cause}\n" : "").ToString();
    }

    private static string Describe(Event[] step)
    {
        var last = step[^1];
        return last.Kind switch
        {
            EventKind.Mark => $"Mark {last.Text}",
            EventKind.Flush => $"Flush {last.Text}",
            EventKind.Write =>
                $"Write {step.Where(change => change.Kind == EventKind.Write).Sum(write => write.End - write.Start)} bytes at {Array.Find(step, change => change.Kind == EventKind.Write)!.Start} of {last.Text}",
            _ when MoveIn(step) is var (from, to) => $"Move {from.Text} to {to.Text}",
            _ when Array.Find(step, change => change.Kind == EventKind.Name) is { } name =>
                $"Create {name.Text}",
            _ when Array.Find(step, change => change.Kind == EventKind.Resize) is { } resize =>
                resize.End == 0
                    ? $"Empty {last.Text}"
                    : $"Set the length of {last.Text} to {resize.End}",
            EventKind.Unname => $"Delete {last.Text}",
            _ => $"Set the mode, attributes or times of {last.Text}",
        };
    }

    private static string Describe(Content content)
    {
        var start = new byte[Math.Min(content.Length, LongestExcerpt)];
        content.Read(0, start);
        var zeros =
            content.Length
            - content
                .ReadData()
                .Sum(piece => (long)piece.Bytes.Length - piece.Bytes.Span.Count((byte)0));
        if (zeros == content.Length)
        {
            return content.Length == 0 ? "nothing (0 bytes)" : $"{content.Length} bytes, all zeros";
        }

        var excerpt = string.Concat(
            Encoding
                .UTF8.GetString(start)
                .Select(unit => char.IsControl(unit) ? $"\\x{(int)unit:X2}" : $"{unit}")
        );
        return $"{content.Length} bytes{(zeros > 0 ? $", {zeros} of them zeros" : "")}: {excerpt}{(content.Length > start.Length ? "..." : "")}";
    }

    private static (Event From, Event To)? MoveIn(Event[] step) =>
        Array.Find(step, change => change.Kind == EventKind.Name) is { } to
        && Array.Find(step, change => change.Kind == EventKind.Unname && change.Node == to.Node)
            is { } from
            ? (from, to)
            : null;

    private List<Event[]> Steps() =>
        [
            .. past.Where(change => !change.IsSetUp)
                .GroupBy(change => change.Step)
                .Select(step => step.ToArray()),
        ];

    private bool IsLost(Event change) =>
        change.IsOrdered && change.Index >= cut.BoundOf(change.Node!);

    private string? FateOf(Event[] step)
    {
        var losses =
            step[^1].Kind == EventKind.Write
                ? lostWrites.FindAll(loss => loss.Write.Step == step[0].Step)
                : [];
        if (losses.Count == 0)
        {
            return Array.Exists(step, IsLost) ? "lost" : null;
        }

        return losses.Exists(loss => loss.IsTorn) ? "only partly written"
            : Array.Exists(step, change => change.Kind == EventKind.Resize && !IsLost(change))
                ? "its bytes lost, its length kept"
            : "lost";
    }

    private string? FindCause()
    {
        foreach (var (from, to) in Steps().Select(MoveIn).OfType<(Event, Event)>())
        {
            if (
                !IsLost(to)
                && lostWrites.Exists(loss =>
                    loss.Write.Node == to.Node && loss.Write.Index < to.Index
                )
            )
            {
                return $"'{from.Text}' was renamed before it was flushed, so the new name reached the disk and the bytes did not. "
                    + "Call Flush(flushToDisk: true) on its FileStream before the move. Closing a stream does not do that.";
            }
        }

        if (past.LastOrDefault(IsOverwriteAtRisk) is { } overwrite)
        {
            return $"'{overwrite.Text}' was written over in place, so for a while the disk had neither its old nor its new content. "
                + "Write a temporary file, call Flush(flushToDisk: true) on it, and then File.Move it over the old one with overwrite: true.";
        }

        var lastMark = past.LastOrDefault(change => change.Kind == EventKind.Mark);
        return
            lastMark is not null
            && cut.LostSteps.Concat(lostWrites.Select(loss => loss.Write))
                .Any(change => change.Index < lastMark.Index)
            ? $"the mark '{lastMark.Text}' was made before the changes were on the disk. Call Flush(flushToDisk: true) on the file first, after any move."
            : null;
    }

    /// <summary>Whether a change destroys bytes that a file had, and the file is not whole again by the time of the crash.</summary>
    private bool IsOverwriteAtRisk(Event change)
    {
        if (
            change.IsSetUp
            || change.Kind is not (EventKind.Write or EventKind.Resize)
            || IsLost(change)
        )
        {
            return false;
        }

        var strand = cut.Timeline[change.Node!];
        var safeLength = (strand.LastFlush(change.Index)?.Content ?? strand.Origin.Content!).Length;
        var destroys =
            Math.Min(change.Start, change.End) < safeLength
            && (change.Kind == EventKind.Write || change.End < change.Start);
        var isUnfinished =
            strand.Data[^1].Index >= cut.Moment.Point
            || lostWrites.Exists(loss =>
                loss.Write.Node == change.Node && (loss.IsTorn || loss.Write != change)
            );
        return destroys
            && isUnfinished
            && !(strand.LastFlush(cut.Moment.Point)?.Index > change.Index);
    }
}
