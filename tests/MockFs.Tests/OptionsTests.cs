using Microsoft.Extensions.Time.Testing;

namespace MockFs.Tests;

[TestClass]
public class OptionsTests
{
    public static IEnumerable<(string, MockOptions)> BadOptions =>
        [
            ("Capacity", new() { Capacity = -1 }),
            ("MaxOpenFiles", new() { MaxOpenFiles = -1 }),
            ("Umask", new() { Umask = (UnixFileMode)777 }),
            ("Rules", new() { Rules = (FileSystemRules)9 }),
            ("CurrentDirectory", new() { CurrentDirectory = "" }),
            ("Passthrough", new() { Passthrough = [""] }),
            ("RealFor", new() { RealFor = ["NLog.dll"] }),
            ("RealFor", new() { RealFor = ["*"] }),
        ];

    [TestMethod]
    public void An_empty_mock_has_an_empty_current_and_temp_directory()
    {
        var current = Directory.GetCurrentDirectory();
        using var fs = Mock.Install();

        Directory.GetCurrentDirectory().ShouldBe(current);
        Directory.GetFileSystemEntries(".").ShouldBeEmpty();
        Directory.GetFiles(Path.GetTempPath()).ShouldBeEmpty();
    }

    [TestMethod]
    public void Both_directories_can_be_left_out()
    {
        using var fs = Mock.Install(null, new() { CreateCwd = false, CreateTemp = false });

        Directory
            .GetFileSystemEntries(Path.GetPathRoot(Directory.GetCurrentDirectory()))
            .ShouldBeEmpty();
        Directory.Exists(".").ShouldBeFalse();
    }

    [TestMethod]
    [DynamicData(nameof(BadOptions))]
    public void A_bad_option_is_named(string name, MockOptions options) =>
        Should
            .Throw<ArgumentException>(() => Mock.Install(null, options))
            .Message.ShouldContain($"MockOptions.{name}");

    [TestMethod]
    public void Every_timestamp_comes_from_the_clock()
    {
        var clock = new FakeTimeProvider(new(2001, 1, 1, 0, 0, 0, TimeSpan.Zero));
        var start = clock.Start.UtcDateTime;
        using var box = new Sandbox(new() { ["d/declared"] = "1" }, new() { Clock = clock });

        clock.Advance(TimeSpan.FromDays(1));
        File.WriteAllText("d/new", "2");
        clock.Advance(TimeSpan.FromDays(1));
        File.ReadAllText("d/declared");

        (File.GetLastWriteTimeUtc("d/declared"), File.GetLastAccessTimeUtc("d/declared")).ShouldBe(
            (start, start.AddDays(2))
        );
        new[]
        {
            File.GetCreationTimeUtc("d/new"),
            File.GetLastWriteTimeUtc("d/new"),
            Directory.GetLastWriteTimeUtc("d"),
        }.ShouldAllBe(time => time == start.AddDays(1));
    }

    [TestMethod]
    [DataRow(true, new[] { "NAME", "Name" })]
    [DataRow(false, new[] { "Name" })]
    public void Letter_case_is_as_asked_on_any_host(bool caseSensitive, string[] names)
    {
        using var box = new Sandbox(
            new() { ["Name"] = "1" },
            new() { CaseSensitive = caseSensitive }
        );

        File.WriteAllText("NAME", "2");

        Listing().ShouldBe(names);
    }

    [TestMethod]
    public void Listings_are_ordinal_unless_a_seed_shuffles_them()
    {
        string[] names =
        [
            .. Enumerable.Range(0, 20).Select(id => $"{(id % 2 == 0 ? 'a' : 'B')}{id}"),
        ];

        List(null).ShouldBe(names.Order(StringComparer.Ordinal));
        List(1).ShouldBe(List(1));
        List(1).ShouldNotBe(List(2));
        List(1).ShouldBe(names, ignoreOrder: true);

        string[] List(int? seed)
        {
            using var box = new Sandbox(null, new() { ShuffleSeed = seed });
            Array.ForEach(names, name => File.WriteAllText(name, ""));
            return [.. Directory.GetFiles(".").Select(Path.GetFileName)];
        }
    }
}
