namespace MockFs.Assertions;

/// <summary>Compares a mock's directory with a <see cref="MockTree"/>, by installing that too, so that keys mean what they do in a config.</summary>
internal static class TreeDifference
{
    /// <summary>Null if they match.</summary>
    public static string? Explain(MockTree tree, MockScope scope, string path)
    {
        var options = new MockOptions
        {
            CurrentDirectory = scope.FullPath(path),
            CreateTemp = false,
            CaseSensitive = true,
        };
        using var model = Mock.Install(new() { ["."] = tree }, options);

        // Its tree stays readable, and a computed file's function should run in the caller's own flow.
        model.Dispose();
        var expected = model.Walk().ToDictionary(entry => entry.RelativePath);
        var actual = scope.Walk(path).ToDictionary(entry => entry.RelativePath);
        var differences =
            from name in expected.Keys.Union(actual.Keys).Order(StringComparer.Ordinal)
            let difference = Compare(
                expected.GetValueOrDefault(name),
                actual.GetValueOrDefault(name)
            )
            where difference is not null
            select $"{Show.Text(name)} {difference}";
        return differences.ToList() is [_, ..] lines ? Show.Section("but", Show.List(lines)) : null;

        string? Compare(MockEntry? wanted, MockEntry? found) =>
            (wanted, found) switch
            {
                (_, null) => "was missing",
                (null, _) => "was unexpected",
                _ when wanted.Kind != found.Kind || wanted.LinkTarget != found.LinkTarget =>
                    $"should be {Show.Entry(wanted)} but was {Show.Entry(found)}",
                ({ Kind: EntryKind.File }, _)
                    when ContentDifference.Summarize(
                        model.ReadAllBytes(wanted.Path),
                        scope.ReadAllBytes(found.Path)
                    )
                        is { } place => $"differed {place}",
                _ => null,
            };
    }
}
