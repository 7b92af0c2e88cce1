using System.Text;
using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>Tells a <see cref="Crash"/> to someone who has never heard of a flush.</summary>
internal sealed class Explanation
{
    private const int MostSteps = 12;
    private const int MostLosses = 4;
    private const int LongestExcerpt = 60;

    private readonly Crash crash;
    private readonly Timeline timeline;
    private readonly Dictionary<Event, Fate> lostWrites;

    /// <summary>An event of each step that is not wholly on the disk, in order.</summary>
    private readonly List<Event> harmed;

    public Explanation(Crash crash)
    {
        this.crash = crash;
        timeline = crash.Timeline;
        lostWrites = crash
            .Fates()
            .Where(write => write.Fate != Fate.Kept && !write.Write.IsZeroing)
            .ToDictionary(write => write.Write, write => write.Fate);
        harmed =
        [
            .. crash
                .LostSteps.Concat(lostWrites.Keys)
                .OrderBy(change => change.Index)
                .DistinctBy(change => change.Step),
        ];
    }

    public Cause? Cause => field ??= Cause.Find(crash, lostWrites);

    private bool IsKill => crash.Kind == CrashKind.Kill;

    /// <summary>When it struck and what was lost, in a line.</summary>
    public string Summarize()
    {
        var last = LastSteps().FirstOrDefault();
        if (IsKill && harmed.Count > 0)
        {
            return $"The process was killed during \"{Describe(last!)}\", which was cut short.";
        }

        var what = IsKill ? "The process was killed" : "The power failed";
        var when = last is null ? "before the first change" : $"after \"{Describe(last)}\"";
        if (harmed.Count == 0)
        {
            return $"{what} {when}. Nothing before that was lost.";
        }

        var losses = harmed.Take(MostLosses).Select(step => $"{Describe(step)} ({FateOf(step)})");
        var more = harmed.Count > MostLosses ? $", and {harmed.Count - MostLosses} more" : "";
        return $"{what} {when}. Not on the disk: {string.Join("; ", losses)}{more}.";
    }

    /// <summary>
    /// The full account: the last steps, what became of each, what the files held, and the likely cause.
    /// </summary>
    public string Tell()
    {
        var shown = LastSteps()
            .Take(MostSteps)
            .UnionBy(harmed.TakeLast(MostSteps), change => change.Step)
            .OrderBy(change => change.Index)
            .ToList();
        var text = new StringBuilder();
        AppendSteps(text, shown);
        AppendFiles(text, shown);
        if (Cause is not null)
        {
            text.Append("\nLikely cause: ").Append(Cause.Advice).Append('\n');
        }

        return text.ToString();
    }

    private static string Describe(Content content)
    {
        if (content.Length == 0)
        {
            return "nothing (0 bytes)";
        }

        var notZero = content
            .ReadData()
            .Sum(piece => piece.Bytes.Length - (long)piece.Bytes.Span.Count((byte)0));
        if (notZero == 0)
        {
            return $"{content.Length} bytes, all zeros";
        }

        var start = new byte[Math.Min(content.Length, LongestExcerpt)];
        content.Read(0, start);
        var excerpt = string.Concat(Encoding.UTF8.GetString(start).Select(Escape));
        var zeros = notZero < content.Length ? $", {content.Length - notZero} of them zeros" : "";
        var more = content.Length > start.Length ? "..." : "";
        return $"{content.Length} bytes{zeros}: {excerpt}{more}";
    }

    private static string Escape(char unit) =>
        char.IsControl(unit) ? $"\\x{(int)unit:X2}" : $"{unit}";

    private void AppendSteps(StringBuilder text, List<Event> shown)
    {
        text.Append("What the code had done:\n");
        var hidden = LastSteps().Count() - shown.Count;
        if (hidden > 0)
        {
            text.Append("  (").Append(hidden).Append(" more steps are not shown)\n");
        }

        foreach (var step in shown)
        {
            var fate = FateOf(step) is { } loss ? $"   <- {loss}" : "";
            text.Append("  ").Append(Describe(step)).Append(fate).Append('\n');
        }

        text.Append(
            IsKill ? "  -- the process was killed here --\n" : "  -- the power failed here --\n"
        );
        if (!IsKill && harmed.Count > 0)
        {
            text.Append(
                "The system keeps changes in memory for a while, so a power loss can undo any that were not flushed to the disk.\n"
            );
        }
    }

    private void AppendFiles(StringBuilder text, List<Event> shown)
    {
        var paths = shown
            .SelectMany(timeline.StepOf)
            .Where(change => change.Node is FileNode)
            .Select(change => change.Text)
            .Distinct()
            .ToList();
        if (paths.Count == 0)
        {
            return;
        }

        var nodes = new CrashedTree(crash)
            .Walk()
            .ToDictionary(entry => entry.Path, entry => entry.Node);
        text.Append("\nWhat the files then held:\n");
        foreach (var path in paths)
        {
            var held = nodes.GetValueOrDefault(path) is FileHistory file
                ? Describe(new CrashedFile(crash, file).ToContent())
                : "there is no such file";
            text.Append("  ").Append(path).Append(": ").Append(held).Append('\n');
        }
    }

    /// <summary>An event of each of the code's steps, from the crash backwards.</summary>
    private IEnumerable<Event> LastSteps()
    {
        var step = -1;
        for (var index = crash.Moment.Point - 1; index >= 0; index--)
        {
            var change = timeline.Events[index];
            if (!change.IsSetUp && change.Step != step)
            {
                step = change.Step;
                yield return change;
            }
        }
    }

    private string Describe(Event ofStep)
    {
        var step = timeline.StepOf(ofStep).ToList();
        var last = step[^1];
        if (last.Kind == EventKind.Write)
        {
            var bytes = step.Sum(write => write.End - write.Start);
            var view = last.IsThroughView ? " through a view" : "";
            var others = step.Exists(write => write.Node != last.Node)
                ? ", and to other views"
                : "";
            return $"Write {bytes} bytes at {step[0].Start} of {step[0].Text}{view}{others}";
        }

        if (Move.In(step) is { } move)
        {
            return $"Move {move.From.Text} to {move.To.Text}";
        }

        var main = step.Find(change => change.Kind is EventKind.Name or EventKind.Resize) ?? last;
        return main.Kind switch
        {
            EventKind.Mark => $"Mark {main.Text}",
            EventKind.Flush when main.FlushKind == FlushKind.Whole => $"Flush {main.Text}",
            EventKind.Flush => $"Flush bytes {main.Start} to {main.End} of {main.Text}",
            EventKind.Name => $"Create {main.Text}",
            EventKind.Resize when main.End == 0 => $"Empty {main.Text}",
            EventKind.Resize => $"Set the length of {main.Text} to {main.End}",
            EventKind.Unname => $"Delete {main.Text}",
            _ => $"Set the mode, attributes or times of {main.Text}",
        };
    }

    /// <summary>What became of an event's step, in words. Null if it is wholly on the disk.</summary>
    private string? FateOf(Event ofStep)
    {
        if (ofStep.Kind != EventKind.Write)
        {
            var isLost = ofStep.IsOrdered && ofStep.Index >= crash.FirstLostOnDriveOf(ofStep.Node!);
            if (!isLost)
            {
                return null;
            }

            var hasZeroed = timeline.StepOf(ofStep).Any(IsZeroingOnDisk);
            return hasZeroed ? "the new length lost, but the bytes just after it zeroed" : "lost";
        }

        var fates = timeline
            .StepOf(ofStep)
            .Select(lostWrites.GetValueOrDefault)
            .Distinct()
            .ToList();
        return fates switch
        {
            [Fate.Kept] => null,
            [Fate.Lost] => "lost",
            [Fate.OnlyLength] => "its bytes lost, its length kept",
            _ => IsKill ? "cut short" : "only partly written",
        };
    }

    private bool IsZeroingOnDisk(Event change) =>
        change.IsZeroing
        && new CrashedFile(crash, timeline.FileOf(change.Node!)).FateOf(change) != Fate.Lost;
}
