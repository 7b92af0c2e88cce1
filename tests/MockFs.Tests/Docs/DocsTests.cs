using System.Text.RegularExpressions;

namespace MockFs.Tests.Docs;

[TestClass]
public partial class DocsTests
{
    internal static readonly string Repository = FindRepository();

    private static readonly Lazy<string[]> Sources = new(() =>
        [
            .. new[] { "tests", "samples" }
                .SelectMany(folder =>
                    Directory.GetFiles(
                        Path.Join(Repository, folder),
                        "*.?s",
                        SearchOption.AllDirectories
                    )
                )
                .Where(file => Path.GetExtension(file) is ".cs" or ".fs")
                .Select(file => Plain(File.ReadAllText(file))),
        ]
    );

    public static IEnumerable<string> Pages =>
        [
            "README.md",
            .. Directory
                .GetFiles(Path.Join(Repository, "docs"), "*.md")
                .Select(page => Relative(Repository, page)),
        ];

    [TestMethod]
    [DynamicData(nameof(Pages))]
    public void Every_example_is_part_of_code_that_runs_and_every_link_leads_somewhere(string page)
    {
        var text = File.ReadAllText(Path.Join(Repository, page));

        Example()
            .Matches(text)
            .Select(example => Plain(example.Groups[1].Value))
            .Where(example => !Sources.Value.Any(source => source.Contains(example)))
            .ShouldBeEmpty();
        Link()
            .Matches(text)
            .Select(link => link.Groups[1].Value)
            .Where(target =>
                !Path.Exists(Path.Join(Repository, Path.GetDirectoryName(page), target))
            )
            .ShouldBeEmpty();
    }

    /// <summary>Without what the formatter decides: white space, and the comma that ends a list.</summary>
    private static string Plain(string code) => Layout().Replace(code, "");

    [GeneratedRegex(@"\s+|,(?=\s*[}\]])")]
    private static partial Regex Layout();

    private static string FindRepository()
    {
        var folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Join(folder, "MockFs.sln")))
        {
            folder = Path.GetDirectoryName(folder)
                ?? throw new InvalidOperationException(
                    "These tests must run inside the repository."
                );
        }

        return folder;
    }

    [GeneratedRegex("```(?:csharp|fsharp|json)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)")]
    private static partial Regex Link();
}
