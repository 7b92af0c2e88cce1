using System.Text.RegularExpressions;

namespace MockFs.Tests.Interception;

[TestClass]
public partial class HotLoopTests
{
    private const int ClearError = 3;

    [TestMethod]
    [DataRow(null)]
    [DataRow("TieredCompilation")]
    [DataRow("TieredPGO")]
    [DataRow("ReadyToRun")]
    public async Task With_the_hook_hot_code_stays_redirected(string switchedOff) =>
        (await Run(Child.WithHook, switchedOff)).ShouldBe((0, "passed"));

    [TestMethod]
    [DataRow(null)]
    [DataRow("TieredCompilation")]
    [DataRow("TieredPGO")]
    [DataRow("ReadyToRun")]
    public async Task Without_the_hook_hot_code_works_or_gets_a_clear_error(string switchedOff)
    {
        if (switchedOff is not null && Conformance.Disk.IsWine)
        {
            Assert.Inconclusive(
                "A process takes too long under Wine to try every switch both with and without the hook."
            );
        }

        var (exitCode, output) = await Run([], switchedOff);

        exitCode.ShouldBeOneOf([0, ClearError], output);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task No_system_call_names_a_mock_path()
    {
        Child.Require("strace");
        using var real = new RealFolder();
        var mockFolder = Sandbox.NewPath();

        var result = await Child.Run(
            [
                "strace",
                "-f",
                "--seccomp-bpf",
                "-e",
                "trace=%file",
                "-s",
                "4096",
                "-o",
                real["trace"],
                .. Child.Command,
                "hot-loop",
                real.Path,
                mockFolder,
            ],
            Child.WithHook
        );

        result.ShouldBe((0, "passed"));
        var calls = File.ReadLines(real["trace"]).Where(call => !call.Contains("execve(")).ToList();
        calls.ShouldContain(
            call => call.Contains("mkdir") && call.Contains(real["after"]),
            "the trace must show the real thread's calls"
        );
        calls
            .Where(call => call.Contains(Path.GetFileName(mockFolder)) || TempFile().IsMatch(call))
            .ShouldBeEmpty();
    }

    [GeneratedRegex(@"/tmp\w{6}\.tmp""")]
    private static partial Regex TempFile();

    private static async Task<(int, string)> Run(
        Dictionary<string, string> environment,
        string switchedOff
    )
    {
        Child.SkipVariationOnOtherWineRuns(switchedOff is not null);
        using var real = new RealFolder();
        var mockFolder = Sandbox.NewPath();
        if (switchedOff is not null)
        {
            environment[$"DOTNET_{switchedOff}"] = "0";
        }

        var result = await Child.Run(
            [.. Child.Command, "hot-loop", real.Path, mockFolder],
            environment
        );

        Directory
            .GetFileSystemEntries(Path.GetTempPath(), Path.GetFileName(mockFolder) + "*")
            .ShouldBeEmpty(result.Output);
        return result;
    }
}
