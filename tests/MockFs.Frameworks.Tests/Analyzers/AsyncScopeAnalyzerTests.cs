using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using MockFs.Analyzers;

namespace MockFs.Tests.Analyzers;

/// <summary>These run in Roslyn 4.8, the compiler of the .NET 8 SDK.</summary>
[TestClass]
public class AsyncScopeAnalyzerTests
{
    [TestMethod]
    [DataRow("async Task M() { fs = Mock.Install(); }")]
    [DataRow("async Task M() { Mock.Install(); }")]
    [DataRow("async void M() { _ = Mock.Install(); }")]
    [DataRow("async ValueTask M() { var local = Mock.Install(); local[\"a\"] = \"\"; }")]
    [DataRow("async Task<MockScope> M() => Mock.Install();")]
    [DataRow("async Task<IDisposable> M() { var local = Mock.Install(); return local; }")]
    [DataRow("async Task M() { fs ??= Mock.Install(); }")]
    [DataRow("async Task M() { fs?.Dispose(); fs = Mock.Install(); }")]
    [DataRow("async Task M() { Mock.Restore(); Mock.Install(); }")]
    [DataRow(
        "async Task M() { fs = Mock.Install(); try { await Task.Yield(); } catch { fs.Dispose(); throw; } }"
    )]
    [DataRow(
        "async Task<Action> M() { var local = Mock.Install(); return () => local.Dispose(); }"
    )]
    [DataRow("async Task M(List<IDisposable> all) { all.Add(Mock.Install()); }")]
    [DataRow("async Task M() { fs = Mock.Install(); using var other = Mock.Install(); }")]
    [DataRow("async Task M() { fs = Mock.Install(options: new() { ProcessWide = false }); }")]
    [DataRow("void M() { Task.Run(async () => { fs = Mock.Install(); }); }")]
    [DataRow("void M() { async Task Local() { Mock.Install(); } Mock.Restore(); }")]
    [DataRow("async Task M() { fs = Helper(); } MockScope Helper() => Mock.Install();")]
    [DataRow("IDisposable visit; async Task M() { visit = fs.Enter(); }")]
    [DataRow("[TestInitialize] public async Task M() { Mock.Install(); }")]
    [DataRow("[TestMethod] public async Task M() { var local = Mock.Install(); fs = local; }")]
    public async Task A_scope_that_is_meant_to_outlive_an_async_method_is_reported(
        string members
    ) => (await Analyze(members)).ShouldHaveSingleItem().Id.ShouldBe("MOCKFS001");

    [TestMethod]
    [DataRow("void M() { fs = Mock.Install(); }")]
    [DataRow("C() { fs = Mock.Install(); }")]
    [DataRow("MockScope initialized = Mock.Install();")]
    [DataRow("Task M() { fs = Mock.Install(); return Task.CompletedTask; }")]
    [DataRow("async Task M() { using var local = Mock.Install(); }")]
    [DataRow("async Task M(bool b) { using IDisposable local = b ? Mock.Install() : null; }")]
    [DataRow("async Task M() { using (Mock.Install()) { } }")]
    [DataRow("async Task M() { using (var local = Mock.Install()) { } }")]
    [DataRow("async Task M() { using (fs = Mock.Install()) { } }")]
    [DataRow("async Task M() { var local = Mock.Install(); using (local) { } }")]
    [DataRow("async Task M() { var local = Mock.Install(); using var alias = local; }")]
    [DataRow("async Task M() { var local = Mock.Install(); try { } finally { local.Dispose(); } }")]
    [DataRow("async Task M() { try { } catch { var local = Mock.Install(); local.Dispose(); } }")]
    [DataRow("async Task M() { fs = Mock.Install(); this.fs?.Dispose(); }")]
    [DataRow("async Task M() { var local = Mock.Install(); ((IDisposable)local).Dispose(); }")]
    [DataRow("async Task M() { Mock.Install().Dispose(); }")]
    [DataRow("async Task M() { Mock.Install(); await Task.Yield(); Mock.Restore(); }")]
    [DataRow("async Task M() { fs = Mock.Install(options: new() { ProcessWide = true }); }")]
    [DataRow(
        "static MockOptions Wide = new() { ProcessWide = true }; async Task M() { fs = Mock.Install(null, Wide); }"
    )]
    [DataRow("async Task M() { Action setUp = () => fs = Mock.Install(); }")]
    [DataRow("async Task M() { fs = Current(); } MockScope Current() => Mock.Current;")]
    [DataRow("async Task M() { fs.Enter(); }")]
    [DataRow("static async Task Main() { Mock.Install(); }")]
    [DataRow("[TestMethod] public async Task M() { var local = Mock.Install(); }")]
    [DataRow("class Own : TestMethodAttribute { } [Own] public async Task M() { Mock.Install(); }")]
    [DataRow(
        "static class Mock { public static object Install() => null; } async Task M() { Mock.Install(); }"
    )]
    public async Task Any_other_scope_is_not(string members) =>
        (await Analyze(members)).ShouldBeEmpty();

    [TestMethod]
    public async Task Top_level_statements_are_not_reported() =>
        (
            await Analyze("", statements: "var top = Mock.Install(); await Task.Yield();")
        ).ShouldBeEmpty();

    [TestMethod]
    public async Task The_warning_marks_the_call_and_names_the_method_and_the_cure()
    {
        var warning = (
            await Analyze("async Task SetUp() { fs = Mock.Install(); }")
        ).ShouldHaveSingleItem();

        warning.Severity.ShouldBe(DiagnosticSeverity.Warning);
        warning
            .Location.SourceTree.ToString()[
                warning.Location.SourceSpan.Start..warning.Location.SourceSpan.End
            ]
            .ShouldBe("Mock.Install()");
        warning.GetMessage().ShouldContain("the async method 'SetUp'");
        warning.GetMessage().ShouldContain("a method that is not async");
        typeof(Compilation).Assembly.GetName().Version.ShouldBe(new Version(4, 8, 0, 0));
    }

    private static async Task<IReadOnlyList<Diagnostic>> Analyze(
        string members,
        string statements = ""
    )
    {
        var source = $$"""
            using System; using System.Collections.Generic; using System.Threading.Tasks; using Microsoft.VisualStudio.TestTools.UnitTesting; using MockFs;
            {{statements}}
            class C { MockScope fs; {{members}} }
            """;
        var kind =
            statements == "" ? OutputKind.DynamicallyLinkedLibrary : OutputKind.ConsoleApplication;
        return await Compiler
            .Compile("Subject", source, kind)
            .WithAnalyzers([new AsyncScopeAnalyzer()])
            .GetAnalyzerDiagnosticsAsync();
    }
}
