using System.Text;
using System.Text.Json;

namespace MockFs.Tests.Json;

[TestClass]
public sealed class JsonTests : IDisposable
{
    // Users store this form. Every later version must read this text, and mean the same by it.
    private const string Stored = """
        {
          "bin/run": [{ "type": "file", "text": "#!\n", "mode": "0755", "userId": 7, "groupId": 8, "modified": "2001-02-03T04:05:06.1234567Z" }],
          "copy": [{ "type": "hardlink", "target": "logo.png" }],
          "empty": null,
          "huge": [{ "type": "file", "length": 5000000000, "blocks": { "4999999999": "Bw==" } }],
          "latest": [{ "type": "symlink", "target": "bin" }],
          "logo.png": [{ "type": "file", "base64": "CAYH", "attributes": "Hidden", "created": "2000-01-01T00:00:00Z", "accessed": "2002-01-01T00:00:00Z" }],
          "old": [{ "type": "directory", "mode": "0700" }],
          "old/twin": [{ "type": "hardlink", "relativeTarget": "../type" }],
          "type": "\uFEFFé"
        }

        """;

    private readonly RealFolder real = new();

    public void Dispose() => real.Dispose();

    [TestMethod]
    public void The_stored_form_is_read_whole_and_written_back_unchanged()
    {
        var tree = MockTree.FromJson(Stored);
        using var box = new Sandbox(tree);

        tree.ToJson().ShouldBe(Stored);
        File.ReadAllBytes("copy").ShouldBe([8, 6, 7]);
        File.ReadAllBytes("old/twin").ShouldBe([0xEF, 0xBB, 0xBF, 0xC3, 0xA9]);
        (
            box.Fs.Find("latest/run").Mode,
            box.Fs.Find("latest/run").LastWriteTime.Ticks % TimeSpan.TicksPerSecond,
            new FileInfo("huge").Length
        ).ShouldBe((Mode("755"), 1234567, 5_000_000_000));
    }

    [TestMethod]
    [DataRow("""{ "./a/b.txt": "1", "a/c": null }""")]
    [DataRow("""{ "a": { "b.txt": "1", "c": {} } }""")]
    public void Both_of_memfs_forms_are_read(string json)
    {
        using var box = new Sandbox(MockTree.FromJson(json));

        box.Fs.Snapshot(".")
            .ToJson(metadata: false)
            .ShouldBe("{\n  \"a/b.txt\": \"1\",\n  \"a/c\": null\n}\n");
    }

    [TestMethod]
    [DataRow("utf-8")]
    [DataRow("utf-16")]
    [DataRow("utf-16BE")]
    [DataRow("utf-32")]
    [DataRow("utf-32BE")]
    public void A_file_is_taken_as_people_save_it(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        foreach (var mark in new[] { encoding.GetPreamble(), [] })
        {
            File.WriteAllBytes(
                real["tree.json"],
                [
                    .. mark,
                    .. encoding.GetBytes(
                        "// comment\r\n{\r\n  \"é\": \"😀\", /* another */\r\n}\r\n"
                    ),
                ]
            );
            using var box = new Sandbox();

            MockTree
                .LoadJson(real["tree.json"])
                .ToJson()
                .ShouldBe(new MockTree { ["é"] = "😀" }.ToJson());
        }
    }

    [TestMethod]
    [DataRow("2001-02-03T04:05:00Z")]
    [DataRow("2001-02-03 04:05")]
    [DataRow("2001-02-03T06:05:00+0200")]
    public void A_time_is_read_in_the_usual_ISO_forms_and_is_UTC_by_default(string time) =>
        MockTree
            .FromJson($$"""{ "a": [{ "type": "file", "modified": "{{time}}" }] }""")["a"]
            .LastWriteTime.ShouldBe(new DateTimeOffset(2001, 2, 3, 4, 5, 0, TimeSpan.Zero));

    [TestMethod]
    public void A_declared_item_covers_a_loaded_one_whichever_comes_first()
    {
        Array.ForEach(["a", "b", "c/d", "e"], name => real.Write(name, "real"));

        var tree = new MockTree
        {
            ["f/a"] = "1",
            ["f"] = Mock.Load(real.Path),
            ["f/b"] = "2",
            ["f/c"] = "3",
        };

        tree.ToJson(metadata: false)
            .ShouldBe(
                new MockTree
                {
                    ["f/a"] = "1",
                    ["f/b"] = "2",
                    ["f/c"] = "3",
                    ["f/e"] = "real",
                }.ToJson()
            );
        Should
            .Throw<InvalidOperationException>(() =>
                new MockTree
                {
                    ["f/a"] = "1",
                    ["f"] = new MockTree { ["a"] = "2" },
                }.ToJson()
            )
            .Message.ShouldContain("'f/a'");
    }

    [TestMethod]
    public void Another_encoding_is_never_misread()
    {
        File.WriteAllBytes(real["tree.json"], Encoding.Latin1.GetBytes("{\n\"a\": \"é\" }"));

        Should
            .Throw<JsonException>(() => MockTree.LoadJson(real["tree.json"]))
            .Message.ShouldBe(
                $"'{real["tree.json"]}', line 2: this is not valid UTF-8. Save the file as UTF-8."
            );
    }

    [TestMethod]
    [DataRow("5", "in quotes")]
    [DataRow("\"x\", \"b\": \"y\"", "twice")]
    [DataRow("\"x\" \"y\"", "invalid")]
    [DataRow("\"\\ud800\"", "UTF-16")]
    [DataRow("[]", "one object")]
    [DataRow("[{ \"type\": \"socket\" }]", "\"type\" must be")]
    [DataRow("[{ \"type\": \"symlink\" }]", "needs a \"target\"")]
    [DataRow("[{ \"type\": \"file\", \"modified\": \"01/02/2003\" }]", "ISO 8601")]
    [DataRow("[{ \"type\": \"file\", \"mode\": \"999\" }]", "octal")]
    [DataRow("[{ \"type\": \"file\", \"base64\": \"?\" }]", "\"base64\" is not valid")]
    [DataRow(
        "[{ \"type\": \"file\", \"text\": \"\", \"base64\": \"\" }]",
        "\"base64\" has no meaning"
    )]
    [DataRow(
        "[{ \"type\": \"file\", \"length\": 1, \"blocks\": { \"1\": \"Bw==\" } }]",
        "past \"length\""
    )]
    public void An_error_gives_the_file_the_line_and_the_key(string value, string problem)
    {
        var path = real.Write("tree.json", $"{{ \"a\": {{\n\n\"b\": {value} }} }}");

        var message = Should.Throw<JsonException>(() => MockTree.LoadJson(path)).Message;

        message.ShouldStartWith($"'{path}', line 3, key 'a/b': ");
        message.ShouldContain(problem);
    }

    [TestMethod]
    [DataRow("")]
    [DataRow("[]")]
    [DataRow("{} {}")]
    [DataRow("{ \"a\": \"cut")]
    public void What_is_no_whole_tree_is_refused(string json) =>
        Should
            .Throw<JsonException>(() => MockTree.FromJson(json))
            .Message.ShouldStartWith("The JSON, line 1");

    [TestMethod]
    public void Nesting_past_the_limit_is_refused() =>
        Should
            .Throw<JsonException>(() =>
                MockTree.FromJson(string.Concat(Enumerable.Repeat("{\"d\":", 100_000)))
            )
            .Message.ShouldContain("limit of 256");
}
