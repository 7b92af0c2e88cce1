using static Build.Shell;

namespace Build;

/// <summary>The overlay's settings and report, and what it must do in a process that was started in a special way.</summary>
internal sealed class OverlayChecks(Accidents accidents)
{
    private const string OtherGroup = "4242";

    public void Run()
    {
        accidents.Check("MOCKFS_CAPACITY overrides the project's capacity", CheckCapacity);
        accidents.Check("The report and a warning name what a child left", CheckReport);
        accidents.Check("The guard's report lists its refusals", CheckGuardsReport);
        if (Environment.IsPrivilegedProcess && Has("setpriv"))
        {
            accidents.Check("A supplementary group gives its rights", CheckGroup);
        }
    }

    private static void RequireAll(string text, params string[] parts)
    {
        foreach (var part in parts)
        {
            Require(text.Contains(part), $"'{part}' is not in:\n{text}");
        }
    }

    /// <summary>Its standard error goes to its output.</summary>
    private string[] Command(string name) =>
        ["sh", "-c", "exec \"$@\" 2>&1", "sh", "dotnet", accidents.Program("Calls"), name];

    private static Dictionary<string, string> Variables(string folder, string mode = "Overlay") =>
        new() { ["MOCKFS_DISK"] = mode, ["ACCIDENT_FOLDER"] = folder };

    private void CheckCapacity()
    {
        var folder = accidents.NewFolder();
        var variables = Variables(folder);
        variables["MOCKFS_CAPACITY"] = "1000";
        RunQuietly(Command("Fills_a_thousand_bytes"), folder, variables);

        variables["MOCKFS_CAPACITY"] = "1 GB";
        var (exitCode, output) = Attempt(Command("Fills_a_thousand_bytes"), folder, variables);
        Require(exitCode == 1 && !File.Exists($"{folder}/fits"), "A bad capacity was accepted.");
        RequireAll(output, "MOCKFS_CAPACITY", "'1 GB'", "whole number of bytes");
    }

    private void CheckReport()
    {
        var folder = accidents.NewFolder();
        var variables = Variables(folder);
        variables["MOCKFS_REPORT"] = "report.txt";
        File.WriteAllText($"{folder}/fixture", "");
        File.WriteAllText($"{folder}/report.txt", "of an earlier run");

        var output = RunQuietly(Command("Deletes_what_a_child_wrote"), folder, variables);

        var report = File.ReadAllText($"{folder}/report.txt");
        RequireAll(output, $"the next run will find them: '{folder}/result'. ");
        RequireAll(
            report,
            $"Still in memory: 2\n  {folder}/late (0 bytes)\n  {folder}/left (3 bytes)\n",
            $"still on the disk: 2\n  {folder}/fixture\n  {folder}/result (appeared during this run)\n"
        );
        Require(
            report.LastIndexOf("MockFs report", StringComparison.Ordinal) == 0,
            $"The file has more than this run's report:\n{report}"
        );
    }

    private void CheckGuardsReport()
    {
        var folder = accidents.NewFolder();
        var variables = Variables(folder, "Guarded");
        variables["MOCKFS_REPORT"] = $"{folder}/new/report.txt";

        RunQuietly(Command("Is_refused"), folder, variables);

        RequireAll(
            File.ReadAllText($"{folder}/new/report.txt"),
            "Refusals: 1",
            $"'{folder}/refused'"
        );
    }

    private void CheckGroup()
    {
        var folder = accidents.NewFolder();
        File.WriteAllText($"{folder}/shared", "real");
        Shell.Run(["chmod", "660", $"{folder}/shared"]);
        Shell.Run(["chown", $"{OtherGroup}:{OtherGroup}", $"{folder}/shared"]);
        var command = Tests.HeldToPermissions(Command("Uses_a_file_of_its_other_group"));
        RunQuietly(["setpriv", "--groups", OtherGroup, .. command], folder, Variables(folder));
    }
}
