using MockFs.Storage;

namespace MockFs.Crashes;

/// <summary>Goes through a <see cref="Timeline"/>'s events once, and works out what is safe after each step. The rules for what a flush saves are here.</summary>
internal sealed class MomentFinder(Timeline timeline, Dictionary<Node, Origin> origins, int drives)
{
    // Each node's latest event of a kind, as of the event that is being looked at.
    private readonly Dictionary<Node, Event> lastOrdered = [];
    private readonly Dictionary<Node, Event> lastEntryChange = [];
    private readonly Dictionary<Node, Event> lastName = [];
    private readonly Dictionary<Node, Dictionary<string, Event>> lastUseOfName = [];

    /// <summary>The files whose deletion is safe. They cannot come back, so their bytes no longer matter.</summary>
    private readonly HashSet<FileHistory> gone = [];

    private Moment now = Moment.Start(drives);

    public List<Moment> Find()
    {
        var events = timeline.Events;
        var moments = new List<Moment> { now };
        var hasBegun = false;
        foreach (var change in events)
        {
            Take(change);
            hasBegun |= !change.IsSetUp && change.Kind != EventKind.Mark;
            var point = change.Index + 1;
            var isInsideStep = point < events.Length && events[point].Step == change.Step;
            if (isInsideStep)
            {
                continue;
            }

            // No crash strikes while the test is still setting up.
            if (change.IsSetUp && !hasBegun)
            {
                moments.Clear();
            }

            moments.Add(now with { Point = point });
        }

        return moments;
    }

    private void Take(Event change)
    {
        if (change.Kind == EventKind.Mark)
        {
            now = now with { Marks = now.Marks.Add(change.Text) };
        }
        else if (change.IsSetUp)
        {
            TakeSetUp(change);
        }
        else if (change.Kind == EventKind.Flush)
        {
            TakeFlush(change);
        }
        else if (change.Kind == EventKind.Write)
        {
            TakeWrite(change);
        }
        else
        {
            TakeOrdered(change);
        }

        if (change.Kind == EventKind.Name)
        {
            lastName[change.Node!] = change;
        }

        if (change.IsSetUp || change.Kind is EventKind.Flush or EventKind.Mark)
        {
            now = now with { Settled = change.Index + 1 };
        }
    }

    private void TakeWrite(Event write)
    {
        var file = timeline.FileOf(write.Node!);
        if (!gone.Contains(file))
        {
            now = now with { UnsavedFiles = now.UnsavedFiles.Add(file) };
        }
    }

    private void TakeOrdered(Event change)
    {
        lastOrdered[change.Node!] = change;
        if (change.Place is { } place)
        {
            lastEntryChange[place.Node] = change;
            UsesOfNamesIn(place.Node)[place.Name] = change;
        }

        var drive = change.Node!.Drive.Number;
        var steps = now.UnsavedSteps[drive];
        if (steps.IsEmpty || steps[^1].Step != change.Step)
        {
            now = now with { UnsavedSteps = now.UnsavedSteps.SetItem(drive, steps.Add(change)) };
        }
    }

    /// <summary>A flush writes the drive's journal only as far as the node's own latest change.</summary>
    private void TakeFlush(Event flush)
    {
        var node = flush.Node!;
        if (flush.FlushKind != FlushKind.View)
        {
            SaveStepsThrough(lastOrdered.GetValueOrDefault(node));
            SaveStepsThrough(lastEntryChange.GetValueOrDefault(node));
        }

        if (timeline[node] is not FileHistory file)
        {
            return;
        }

        // Every flush, a view's too, saves what it takes to find the bytes again.
        SaveStepsThrough(file.Creation);
        SaveStepsThrough(file.Resizes.LastBefore(flush.Index));
        SaveStepsThrough(file.AppendSavedBy(flush));
        if (flush.FlushKind != FlushKind.View)
        {
            SaveStepsThrough(FirstWriteBefore(flush, file));
        }

        ForgetIfSaved(file, flush);
    }

    /// <summary>
    /// A file's first change, if a flush is certain to save the steps up to that. A write in place enters the
    /// drive's journal only by changing the file's time. The clock is coarse, so the time is certain to
    /// change only if the code has not set it before.
    /// </summary>
    private static Event? FirstWriteBefore(Event flush, FileHistory file)
    {
        var first = file.Changes.Find(change => !change.IsSetUp);
        if (first is null || first.Index >= flush.Index)
        {
            return null;
        }

        var hasSetTime =
            IsByTheCode(file.Creation) || IsByTheCode(file.LastMetadataChange(first.Index));
        return hasSetTime ? null : first;
    }

    private static bool IsByTheCode(Event? change) => change is { IsSetUp: false };

    /// <summary>The test's own change is safe at once. It saves only the steps that its path depends on.</summary>
    private void TakeSetUp(Event change)
    {
        if (change.Place is { } place)
        {
            SaveStepsThrough(UsesOfNamesIn(place.Node).GetValueOrDefault(place.Name));
        }

        SaveStepsThrough(lastOrdered.GetValueOrDefault(change.Node!));
        var parent = change.Place?.Node ?? ParentOf(change.Node!);
        while (parent is not null)
        {
            SaveStepsThrough(lastOrdered.GetValueOrDefault(parent));
            parent = ParentOf(parent);
        }

        if (change.Kind == EventKind.Flush)
        {
            ForgetIfSaved(timeline.FileOf(change.Node!), change);
        }
    }

    private void ForgetIfSaved(FileHistory file, Event flush)
    {
        if (file.SavedUpTo(flush.Index + 1) == flush.Index)
        {
            now = now with { UnsavedFiles = now.UnsavedFiles.Remove(file) };
        }
    }

    /// <summary>Saves the ordered steps of an event's drive, up to and including the event's own.</summary>
    private void SaveStepsThrough(Event? change)
    {
        if (change is null or { IsSetUp: true })
        {
            return;
        }

        var drive = change.Node!.Drive.Number;
        var steps = now.UnsavedSteps[drive];
        var count = steps.CountBefore(change.Index + 1);
        if (count == 0)
        {
            return;
        }

        foreach (var saved in steps.Take(count).SelectMany(timeline.StepOf))
        {
            if (timeline[saved.Node!] is FileHistory file && file.Deletion == saved)
            {
                gone.Add(file);
                now = now with { UnsavedFiles = now.UnsavedFiles.Remove(file) };
            }
        }

        var rest = steps.RemoveRange(0, count);
        now = now with { UnsavedSteps = now.UnsavedSteps.SetItem(drive, rest) };
    }

    private DirectoryNode? ParentOf(Node node) =>
        lastName.TryGetValue(node, out var name)
            ? name.Place!.Value.Node
            : origins[node].Names.FirstOrDefault().Parent;

    private Dictionary<string, Event> UsesOfNamesIn(Node directory)
    {
        if (!lastUseOfName.TryGetValue(directory, out var uses))
        {
            uses = new(timeline.Volume.NameComparer);
            lastUseOfName[directory] = uses;
        }

        return uses;
    }
}
