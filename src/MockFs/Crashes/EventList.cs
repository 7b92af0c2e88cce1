namespace MockFs.Crashes;

/// <summary>Searches in a list of events that is in the history's order.</summary>
internal static class EventList
{
    /// <summary>How many of the events come before an index of the history.</summary>
    public static int CountBefore(this IReadOnlyList<Event> events, int index)
    {
        var low = 0;
        var high = events.Count;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (events[middle].Index < index)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    public static Event? LastBefore(this IReadOnlyList<Event> events, int index)
    {
        var count = events.CountBefore(index);
        return count == 0 ? null : events[count - 1];
    }

    /// <summary>Those from one index up to another, which is left out.</summary>
    public static IEnumerable<Event> Between(this IReadOnlyList<Event> events, int from, int to)
    {
        var end = events.CountBefore(to);
        for (var position = events.CountBefore(from); position < end; position++)
        {
            yield return events[position];
        }
    }
}
