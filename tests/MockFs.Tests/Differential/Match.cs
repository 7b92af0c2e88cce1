using System.Text.RegularExpressions;
using MockFs.Suite;

namespace MockFs.Tests.Differential;

/// <summary>
/// One sequence, played call by call in three folders. In the twin, the tests and the outsider both
/// use the disk. In the second, the tests are under the suite's overlay. The third has only the
/// outsider, and so shows what the second must really hold at the end.
/// </summary>
internal sealed partial class Match : IDisposable
{
    private readonly RealFolder folder = new();
    private readonly Side twin;
    private readonly Side overlaid;
    private readonly Side bare;

    /// <summary>What the outsider has really made where the tests had an entry already.</summary>
    private readonly List<string> inTheWay = [];

    private int listed = MockFs.Routing.Refusals.Count;
    private bool mayHaveSetId;

    private Match()
    {
        twin = new Side(folder["twin"]);
        overlaid = new Side(folder["mock"]);
        bare = new Side(folder["bare"]);
    }

    public string Difference { get; private set; }

    public int Answers { get; private set; }

    public int Refusals { get; private set; }

    public int Changes { get; private set; }

    /// <summary>An outsider's call that is not possible in the twin is dropped, and the sequence begins again.</summary>
    public static Match Play(Call[] calls, bool watches)
    {
        while (true)
        {
            using var match = new Match();
            if (match.FindImpossible(calls, watches) is not { } impossible)
            {
                return match;
            }

            calls = [.. calls[..impossible], .. calls[(impossible + 1)..]];
        }
    }

    public void Dispose()
    {
        twin.Dispose();
        overlaid.Dispose();
        bare.Dispose();
        folder.Dispose();
    }

    [GeneratedRegex(@"SetUnixFileMode.* [2-7]\d{3}$")]
    private static partial Regex SetIdMode();

    private static string Compare(
        IEnumerable<string> expected,
        IEnumerable<string> actual,
        string title
    ) =>
        expected.SequenceEqual(actual)
            ? null
            : $"{title}\nexpected: {string.Join("\n", expected.Except(actual))}\nactual: {string.Join("\n", actual.Except(expected))}";

    private int? FindImpossible(Call[] calls, bool watches)
    {
        using (new WholeSuite(DiskMode.Overlay))
        {
            var goesOn = true;
            for (var index = 0; index < calls.Length && goesOn; index++)
            {
                var call = calls[index];
                if (watches && !call.IsOutsiders)
                {
                    Mock.Bypass(twin.Watch);
                    goesOn = IsAnswered(overlaid.Watch);
                }

                if (call.IsOutsiders && !Mock.Bypass(() => TryPlayOutsider(call)))
                {
                    overlaid.CloseAll();
                    return index;
                }

                goesOn = goesOn && (call.IsOutsiders || TryPlay(call)) && TryCompareEvents(call);
            }

            Mock.Bypass(twin.CloseAll);
            goesOn &= IsAnswered(overlaid.CloseAll);
            bare.CloseAll();
            List<string> tree = null;
            if (goesOn && IsAnswered(() => tree = overlaid.Describe()))
            {
                Difference = Compare(Mock.Bypass(twin.Describe), tree, "The trees differ.");
            }
        }

        Difference ??= Compare(
            bare.Describe(),
            overlaid.Describe(),
            "The overlay changed the real disk."
        );
        return null;
    }

    /// <summary>Returns false if the sequence is over. A change that was refused may have been made in part.</summary>
    private bool TryPlay(Call call)
    {
        string actual = null;
        if (!IsAnswered(() => actual = overlaid.Tests.Play(call)))
        {
            return call.OnlyReads;
        }

        Answers++;
        var expected = Mock.Bypass(() => twin.Tests.Play(call));
        Difference = Compare([expected], [actual], "The answers differ.");
        return Difference is null;
    }

    private bool TryCompareEvents(Call call)
    {
        string[] actual = null;
        if (!IsAnswered(() => actual = overlaid.TakeEvents()))
        {
            return false;
        }

        // The disk may miss what happens in a new folder, and kernels differ over a file that is open but deleted.
        // .NET drops the one event that stands for both a truncation and the loss of a set-id bit.
        var expected = Mock.Bypass(twin.TakeEvents);
        mayHaveSetId |= SetIdMode().IsMatch(call.Name);
        var isCertain =
            !call.Name.StartsWith("Directory.CreateDirectory", StringComparison.Ordinal)
            && !call.Name.StartsWith("stream", StringComparison.Ordinal)
            && !mayHaveSetId;
        Difference = isCertain ? Compare(expected, actual, $"The events of {call} differ.") : null;
        return Difference is null;
    }

    /// <summary>Returns false if the call has changed the real disk, and yet is not possible in the twin.</summary>
    private bool TryPlayOutsider(Call call)
    {
        var places = twin.PlacesOf(call);
        var clashes = places.Where(place => twin.Has(place) && !overlaid.Has(place)).ToList();
        if (!IsFair(call, places))
        {
            return true;
        }

        if (!overlaid.PlayOutsider(call))
        {
            // Windows deletes all of a tree but the files that are open.
            return !(
                call.Name.Contains("rm -r", StringComparison.Ordinal) && overlaid.Has(places[0])
            );
        }

        inTheWay.AddRange(clashes);
        Changes++;
        return twin.PlayOutsider(call) && bare.PlayOutsider(call);
    }

    /// <summary>
    /// The outsider does not see the tests' changes, so its call could be another change in the twin,
    /// or leave no trace on the real disk. No overlay could follow that.
    /// </summary>
    private bool IsFair(Call call, string[] places)
    {
        if (!places.SequenceEqual(overlaid.PlacesOf(call)) || places.Any(HasLinksOfTests))
        {
            return false;
        }

        return call.Name.Split(' ')[1] switch
        {
            "mv" when overlaid.Look(places[0])?.Id == overlaid.Look(places[2])?.Id => false,
            "rm" or "mv" => !inTheWay.Exists(path =>
                places.Any(place => MockFs.OnDisk.FullPaths.IsWithin(path, place))
            ),
            "mkdir" => !overlaid.Has(places[0])
                && !twin.PassesOnGroup(Path.GetDirectoryName(places[0]))
                && !twin.IsBackdated(places[0]),
            _ => true,
        };
    }

    private bool HasLinksOfTests(string place) =>
        twin.Look(place) is { IsDirectory: false, Links: > 1 and var links }
        && links > (overlaid.Look(place)?.Links ?? 0);

    /// <summary>A step logs whatever it throws, and a watcher's thread has no caller, so this goes by the list.</summary>
    private bool IsAnswered(Action call)
    {
        try
        {
            call();
        }
        catch (RealDiskException)
        {
            // It has been listed.
        }

        var isAnswered = MockFs.Routing.Refusals.Count == listed;
        listed = MockFs.Routing.Refusals.Count;
        Refusals += isAnswered ? 0 : 1;
        return isAnswered;
    }
}
