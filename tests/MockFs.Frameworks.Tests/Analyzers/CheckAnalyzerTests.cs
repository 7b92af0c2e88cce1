using Microsoft.CodeAnalysis.Diagnostics;
using MockFs.Analyzers;

namespace MockFs.Tests.Analyzers;

[TestClass]
public class CheckAnalyzerTests
{
    [TestMethod]
    [DataRow("fs.CheckCrashes(_ => Use(fs[\"a\"]));", "MOCKFS003 fs")]
    [DataRow("held.CheckCrashes(_ => Use(this.held));", "MOCKFS003 this.held")]
    [DataRow("other.held.CheckCrashes(_ => Use(other.held.Changes()));", "MOCKFS003 other.held")]
    [DataRow("fs.CheckFailures(() => fs.Mark(\"\"), _ => { });", "MOCKFS003 fs")]
    [DataRow(
        "await fs.CheckCrashesAsync(async _ => { await Verify(); Use(fs); });",
        "MOCKFS003 fs"
    )]
    [DataRow(
        "fs.CheckCrashes(Check); void Check(MockCrash crash) => Deeper(); void Deeper() => Use(fs);",
        "MOCKFS003 fs"
    )]
    [DataRow("Action<MockCrash> check = _ => Use(fs); fs.CheckCrashes(check);", "MOCKFS003 fs")]
    [DataRow("fs.CheckCrashes(_ => Verify());", "MOCKFS004 Verify()")]
    [DataRow("fs.CheckCrashes(crash => { _ = Verify(); });", "MOCKFS004 Verify()")]
    [DataRow("fs.CheckFailures(() => Save(), _ => { });", "MOCKFS004 Save()")]
    [DataRow(
        "await fs.CheckCrashesAsync(_ => { Verify(); return Task.CompletedTask; });",
        "MOCKFS004 Verify()"
    )]
    [DataRow(
        "fs.CheckCrashesAsync(_ => Verify());",
        "MOCKFS004 fs.CheckCrashesAsync(_ => Verify())"
    )]
    [DataRow("fs.CheckCrashes(crash => Use(crash.Scope[\"a\"]));", "")]
    [DataRow("Mock.Current.CheckCrashes(_ => Use(Mock.Current));", "")]
    [DataRow(
        "var final = fs[\"a\"]; fs.CheckCrashes(_ => Use(final), new() { Seed = fs.Changes().Count });",
        ""
    )]
    [DataRow(
        "fs.CheckCrashes(_ => { using var inner = Mock.Install(); Use(inner); Use(held); });",
        ""
    )]
    [DataRow("fs.CheckCrashes(MakeCheck(fs[\"a\"]));", "")]
    [DataRow("fs.CheckCrashes(_ => Verify().Wait());", "")]
    [DataRow("fs.CheckCrashes(_ => { Task task; task = Verify(); task.Wait(); });", "")]
    [DataRow("await fs.CheckCrashesAsync(_ => Verify());", "")]
    [DataRow("fs?.CheckCrashes(_ => Use(fs));", "MOCKFS003 fs")]
    [DataRow(
        "Action<MockCrash> check; check = _ => Use(fs); fs.CheckCrashes(check);",
        "MOCKFS003 fs"
    )]
    [DataRow("held.CheckCrashes(UseHeld);", "MOCKFS003 held")]
    [DataRow("fs.CheckCrashes(_ => Use(nameof(fs)));", "")]
    [DataRow("fs.CheckCrashes(_ => { var task = Verify(); });", "MOCKFS004 Verify()")]
    [DataRow("fs.CheckCrashes(_ => Forget());", "MOCKFS004 Forget()")]
    [DataRow(
        "await fs.CheckCrashesAsync(_ => Task.Factory.StartNew(Verify));",
        "MOCKFS004 Task.Factory.StartNew(Verify)"
    )]
    [DataRow(
        "await fs.CheckCrashesAsync(async _ => await Task.Factory.StartNew(Verify));",
        "MOCKFS004 await Task.Factory.StartNew(Verify)"
    )]
    [DataRow(
        "fs.CheckCrashesAsync(null).ConfigureAwait(false);",
        "MOCKFS004 fs.CheckCrashesAsync(null).ConfigureAwait(false)"
    )]
    [DataRow("await fs.CheckCrashesAsync(async _ => await Task.WhenAny(Verify()));", "")]
    [DataRow("var running = fs.CheckCrashesAsync(_ => Verify()); await running;", "")]
    public async Task The_outer_scope_and_a_dropped_task_are_reported(string body, string expected)
    {
        var source = $$"""
            using System; using System.Threading.Tasks; using MockFs;
            class C
            {
                MockScope held;
                async Task M(MockScope fs, C other) { {{body}} }
                void UseHeld(MockCrash crash) => Use(held);
                static async void Forget() => await Task.Yield();
                static void Use(object value) { }
                static Task<int> Verify() => Task.FromResult(0);
                static ValueTask Save() => default;
                static Action<MockCrash> MakeCheck(string text) => _ => { };
            }
            """;

        var found = await Compiler
            .Compile("Checks", source)
            .WithAnalyzers([new CheckAnalyzer()])
            .GetAnalyzerDiagnosticsAsync(CancellationToken.None);

        var places = found.Select(warning =>
            $"{warning.Id} {source[warning.Location.SourceSpan.Start..warning.Location.SourceSpan.End]}"
        );
        string.Join("; ", places).ShouldBe(expected);
    }
}
