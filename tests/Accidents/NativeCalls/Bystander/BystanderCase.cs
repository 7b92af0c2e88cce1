namespace Accidents;

/// <summary>
/// Plays a <see cref="User"/> beside a <see cref="RandomSuite"/>, with the same few names, and checks that nothing of the user's is lost or
/// changed. One process of the suite plays a batch of rounds, each under names of its own, and then ends or is killed.
/// MOCKFS_ROUNDS and MOCKFS_SEED choose another run.
/// </summary>
internal static class BystanderCase
{
    private const int RoundsInBatch = 50;
    private const int Steps = 16;

    private static readonly int Rounds = Setting("MOCKFS_ROUNDS", 200);
    private static readonly int Seed = Setting("MOCKFS_SEED", 0);

    [Case("Real")]
    public static void A_user_works_beside_a_suite_with_children()
    {
        var tally = new Dictionary<string, int>();
        for (var first = 0; first < Rounds; first += RoundsInBatch)
        {
            PlayBatch(first, isKilled: first / RoundsInBatch % 2 == 0, tally);
            Directory.Delete(Run.Temp, recursive: true);
            Directory.Delete(Run.Start, recursive: true);
        }

        Console.WriteLine(
            $"{Rounds} rounds: {string.Join(", ", tally.Select(count => $"{count.Value} {count.Key}"))}."
        );
        tally.Values.ShouldAllBe(count => count > 0, "the rounds missed a kind of event");
    }

    private static int Setting(string variable, int usual) =>
        int.Parse(Environment.GetEnvironmentVariable(variable) ?? $"{usual}");

    private static void PlayBatch(int first, bool isKilled, Dictionary<string, int> tally)
    {
        var start = Run.Of(RandomSuite.Does_as_it_is_told);
        start.RedirectStandardError = true;
        var users = Enumerable
            .Range(first, RoundsInBatch)
            .Select(round => new User(round, new(Seed + round)))
            .ToList();
        users.ForEach(user => Repeat(6, user.ActAlone));
        users.ForEach(user => user.NoteStartOfRun());
        using (var suite = Shell.Of(start))
        {
            users.ForEach(user => PlayRound(user, suite, tally));
            if (isKilled)
            {
                suite.Kill();
            }
        }

        if (isKilled)
        {
            ClearAfterKill(users, tally);
        }

        users.ForEach(user => user.Check());
        Count(tally, "entries of the user's checked", users.Sum(user => user.Count));
    }

    private static void PlayRound(User user, Shell suite, Dictionary<string, int> tally)
    {
        for (var step = 0; step < Steps; step++)
        {
            if (user.Random.Next(5) < 2)
            {
                user.ActBesideRun();
                continue;
            }

            var command = RandomSuite.Choose(user);
            var (code, output) = suite.Tell(command);
            user.Story.Add($"suite: {command} -> {code} {output}");
            Count(tally, "steps of the suite", code == 0 ? 1 : 0);
            Count(
                tally,
                "children",
                code == 0 && command.StartsWith("child", StringComparison.Ordinal) ? 1 : 0
            );
            user.FollowMoves();
        }

        user.Check();
    }

    private static void ClearAfterKill(List<User> users, Dictionary<string, int> tally)
    {
        var leftovers = users
            .SelectMany(user => user.FindOthersTops())
            .Concat(Directory.GetDirectories(Run.Temp, "mockfs-lent-*"))
            .ToList();
        Enumerable.Reverse(users).ToList().ForEach(user => Repeat(3, user.ActAlone));
        var before = leftovers.ToDictionary(top => top, Describe);

        Run.Passing(Run.Does_nothing);

        foreach (var (top, description) in before.Where(leftover => leftover.Value != ""))
        {
            Describe(top)
                .ShouldBeOneOf([description, ""], $"half of {top} is left:\n{StoryOf(top)}");
            Count(tally, Describe(top) == "" ? "leftovers gone" : "leftovers kept", 1);
        }

        string StoryOf(string top) =>
            string.Join(
                '\n',
                users.SelectMany(user => user.Story).Where(line => line.Contains(top))
            );

        static string Describe(string top) => string.Join(' ', User.Tree(top));
    }

    private static void Repeat(int times, Action act)
    {
        for (var time = 0; time < times; time++)
        {
            act();
        }
    }

    private static void Count(Dictionary<string, int> tally, string what, int more) =>
        tally[what] = tally.GetValueOrDefault(what) + more;
}
