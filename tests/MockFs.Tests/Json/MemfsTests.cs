using System.Text.Json;

namespace MockFs.Tests.Json;

[TestClass]
public sealed class MemfsTests
{
    [TestMethod]
    public void Keys_are_joined_as_paths()
    {
        var root = Sandbox.NewPath();
        var json =
            $$"""{ {{JsonSerializer.Serialize(root)}}: { "/a": "hi", "/b/": { "/": { "c": "1" } }, "//d//e": "2" } }""";
        using var box = new Sandbox(MockTree.FromJson(json));

        box.Fs.Snapshot(root)
            .ToJson(metadata: false)
            .ShouldBe(
                new MockTree
                {
                    ["a"] = "hi",
                    ["b/c"] = "1",
                    ["d/e"] = "2",
                }.ToJson()
            );
    }

    [TestMethod]
    [DataRow("""{ "a": { "type": "Buffer", "data": [104, 255] } }""", "68FF")]
    [DataRow("""{ "a": { "data": [], "type": "Buffer" } }""", "")]
    [DataRow("""[0, {}, { "a": [1, {}, "data:application/octet-stream;base64,aP8="] }]""", "68FF")]
    [DataRow("""[0, {}, { "a": [1, {}, { "0": 104, "1": 255 }] }]""", "68FF")]
    [DataRow("""[0, {}, { "a": [1, {}, { "type": "Buffer", "data": [104, 255] }] }]""", "68FF")]
    [DataRow("""[0, {}, { "a": [1, {}, {}] }]""", "")]
    [DataRow("""[0, {}, { "a": [1, {}, "hi"] }]""", "6869")]
    public void Each_form_of_bytes_is_read(string json, string hex)
    {
        using var box = new Sandbox(MockTree.FromJson(json));

        Convert.ToHexString(File.ReadAllBytes("a")).ShouldBe(hex);
    }

    [TestMethod]
    [DataRow("\"data:application/octet-stream;base64,aGk=\"")]
    [DataRow("""[{ "type": "file", "text": "data:application/octet-stream;base64,aGk=" }]""")]
    public void What_only_looks_like_bytes_is_still_a_directory_of_text(string data)
    {
        using var box = new Sandbox(
            MockTree.FromJson($$"""{ "a": { "type": "Buffer", "data": {{data}} } }""")
        );

        (File.ReadAllText("a/type"), File.ReadAllText("a/data")).ShouldBe(
            ("Buffer", "data:application/octet-stream;base64,aGk=")
        );
    }

    [TestMethod]
    public void A_snapshot_loads_with_its_links_and_empty_directories()
    {
        using var box = new Sandbox(
            MockTree.FromJson(
                """
                [0,{},{"d":[0,{},{"a":[1,{},"data:application/octet-stream;base64,aGk="]}],"e":[0,{},{}],"m":[2,{"target":"d"}],"socket":null}]
                """
            )
        );

        box.Fs.Snapshot(".")
            .ToJson(metadata: false)
            .ShouldBe(
                new MockTree
                {
                    ["d/a"] = "hi",
                    ["e"] = new MockTree(),
                    ["m"] = Mock.Symlink("d"),
                }.ToJson()
            );
        File.ReadAllText("m/a").ShouldBe("hi");
    }

    [TestMethod]
    [DataRow("\"b\": [3, {}, \"\"]", "a node of a memfs snapshot is")]
    [DataRow("\"b\": [1, {}]", "a node of a memfs snapshot is")]
    [DataRow("\"b\": [1, {}, \"\", \"more\"]", "a node of a memfs snapshot is")]
    [DataRow("\"b\": [2, {}]", "needs a \"target\"")]
    [DataRow("\"b\": [1, {}, { \"1\": 0 }]", "numbered in order")]
    [DataRow("\"b\": [1, {}, { \"type\": \"Buffer\", \"data\": [256] }]", "from 0 to 255")]
    [DataRow("\"b\": [1, {}, \"data:application/octet-stream;base64,?\"]", "Base-64")]
    [DataRow("\"b\": [1, {}, \"\"], \"b\": [1, {}, \"\"]", "twice")]
    [DataRow("\"b/c\": [1, {}, \"\"]", "one name")]
    public void An_error_in_a_snapshot_gives_the_line_and_the_key(string entries, string problem)
    {
        var message = Should
            .Throw<JsonException>(() =>
                MockTree.FromJson($"[0, {{}}, {{ \"a\": [0, {{}}, {{\n{entries} }}] }}]")
            )
            .Message;

        message.ShouldStartWith("The JSON, line 2, key 'a/b");
        message.ShouldContain(problem);
    }

    [TestMethod]
    public void A_snapshot_must_be_of_a_directory_of_bounded_depth()
    {
        Should
            .Throw<JsonException>(() => MockTree.FromJson("[1, {}, \"hi\"]"))
            .Message.ShouldContain("snapshot of its directory");
        Should
            .Throw<JsonException>(() =>
                MockTree.FromJson(string.Concat(Enumerable.Repeat("[0,{},{\"d\":", 100_000)))
            )
            .Message.ShouldContain("limit of 256");
    }
}
