namespace MockFs.Tests.Differential;

/// <summary>One call of a sequence. Its name says enough to repeat it by hand.</summary>
internal sealed record Call(string Name, string[] Paths, Func<Player, object> Run)
{
    /// <summary>Which of the open streams it uses, if any.</summary>
    public int? Stream { get; init; }

    /// <summary>Whether it changes nothing.</summary>
    public bool OnlyReads { get; init; }

    /// <summary>Whether another process makes it, and not the tests.</summary>
    public bool IsOutsiders { get; init; }

    public static Call Of(string name, string[] paths, Action<Player> run) =>
        new(name, paths, player =>
        {
            run(player);
            return "done";
        });

    public override string ToString() => Name;
}
