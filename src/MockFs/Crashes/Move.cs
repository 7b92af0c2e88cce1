namespace MockFs.Crashes;

/// <summary>The two events of a step that moves an entry.</summary>
internal sealed record Move(Event From, Event To)
{
    public static Move? In(List<Event> step)
    {
        var to = step.Find(change => change.Kind == EventKind.Name);
        var from = step.Find(change => change.Kind == EventKind.Unname && change.Node == to?.Node);
        return from is null ? null : new(from, to!);
    }
}
