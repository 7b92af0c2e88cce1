using MockFs.Frameworks;

namespace MockFs.Tests.Attributes;

[TestClass]
public class MockRequestTests
{
    [TestMethod]
    [
        DataRow("Field"),
        DataRow("Property"),
        DataRow("Method"),
        DataRow("PrivateInBase"),
        DataRow(nameof(InOuterClass))
    ]
    public void Config_can_name_any_static_member_in_reach(string member)
    {
        using var fs = new MockRequest(member, null, null).Install(typeof(Members));

        File.ReadAllText("from.txt").ShouldBe(member);
    }

    [TestMethod]
    public void Options_are_applied()
    {
        using var fs = new MockRequest(null, "Elsewhere", null).Install(typeof(Members));

        Directory.GetCurrentDirectory().ShouldBe(Members.Elsewhere.CurrentDirectory);
        Directory.GetFileSystemEntries(".").ShouldBeEmpty();
    }

    [TestMethod]
    public void From_replaces_the_test_class()
    {
        using var fs = new MockRequest("Field", null, null, From: typeof(Members)).Install(
            typeof(string)
        );

        File.ReadAllText("from.txt").ShouldBe("Field");
        Should
            .Throw<InvalidOperationException>(() =>
                new MockRequest("Field", null, null, From: typeof(string)).Install(typeof(Members))
            )
            .Message.ShouldContain("names String.Field, which does not exist");
    }

    [TestMethod]
    public void Overlay_needs_no_options()
    {
        using var real = new RealFolder();
        var path = real.Write("a.txt", "disk");

        using var fs = new MockRequest(null, null, null, Overlay: true).Install(typeof(Members));
        File.AppendAllText(path, " and mock");

        File.ReadAllText(path).ShouldBe("disk and mock");
        real.Read("a.txt").ShouldBe("disk");
    }

    [TestMethod]
    [DataRow(
        "Nothing",
        null,
        null,
        "Config = \"Nothing\" names Members.Nothing, which does not exist"
    )]
    [DataRow("Instance", null, null, "Members.Instance, which is not static")]
    [DataRow(
        "WithArgument",
        null,
        null,
        "Members.WithArgument, which is not static, or takes arguments"
    )]
    [DataRow("Null", null, null, "Members.Null, which is null")]
    [DataRow("Throws", null, null, "Members.Throws, which threw FormatException: no good")]
    [DataRow("Elsewhere", null, null, "Members.Elsewhere, which is of type MockOptions")]
    [DataRow("Clash", null, null, "Config = \"Clash\" for Members. The key 'a/b'")]
    [DataRow(
        null,
        "Field",
        null,
        "Options = \"Field\" names Members.Field, which is of type MockTree"
    )]
    [DataRow(null, "Negative", null, "Options = \"Negative\" for Members. MockOptions.Capacity")]
    [DataRow(null, null, "NoSuchFolder", "Load = \"NoSuchFolder\" for Members. Could not find")]
    [DataRow(null, null, "MockFs.dll", "MockFs.dll' is a file, and Load takes a folder")]
    [DataRow(null, null, "", "Load = \"\"")]
    public void A_wrong_request_names_the_member_or_path_and_installs_nothing(
        string config,
        string options,
        string load,
        string message
    )
    {
        var failure = Should.Throw<InvalidOperationException>(() =>
            new MockRequest(config, options, load).Install(typeof(Members))
        );

        failure.Message.ShouldContain(message, Case.Sensitive);
        Mock.Current.ShouldBeNull();
    }

    [TestMethod]
    public void Load_is_lazy_merges_with_the_config_and_is_no_change()
    {
        using var real = new RealFolder();
        real.Write("sub/real.txt", "early");
        real.Write("from.txt", "disk");

        using var fs = new MockRequest("Dotted", null, real.Path).Install(typeof(Members));
        real.Write("sub/real.txt", "late");

        File.ReadAllText("sub/real.txt").ShouldBe("late");
        File.ReadAllText("sub/added.txt").ShouldBe("added");
        File.ReadAllText("from.txt").ShouldBe("Dotted");
        fs.Changes().ShouldBeEmpty();
    }

    private static MockTree InOuterClass => From(nameof(InOuterClass));

    private static MockTree From(string member) => new() { ["from.txt"] = member };

    private class MembersBase
    {
        private static MockTree PrivateInBase => From(nameof(PrivateInBase));
    }

    private sealed class Members : MembersBase
    {
        public static readonly MockTree Field = From(nameof(Field));

        public static MockTree Property => From(nameof(Property));

        public static MockTree Dotted =>
            new() { ["."] = From(nameof(Dotted)), ["sub/added.txt"] = "added" };

        public static MockTree Null => null;

        public static MockTree Throws => throw new FormatException("no good");

        public static MockTree Clash => new() { ["a"] = "file", ["a/b"] = "child" };

        public static MockOptions Elsewhere { get; } =
            new() { CurrentDirectory = Sandbox.NewPath() };

        public static MockOptions Negative => new() { Capacity = -1 };

        public MockTree Instance { get; } = [];

        public static MockTree Method() => From(nameof(Method));

        public static MockTree WithArgument(string name) => From(name);
    }
}
