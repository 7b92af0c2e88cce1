using Demo;
using MockFs;

Console.OutputEncoding = System.Text.Encoding.UTF8;
var realLogs = Path.GetFullPath("samples/Demo/SampleLogs");
var diskBefore = DescribeDisk();

using (
    var fs = Mock.Install(
        new()
        {
            ["etc/app.json"] = """{"logs":"var/log","rotations":0}""",
            ["var/log"] = Mock.Load(realLogs),
        },
        new() { CurrentDirectory = "/demo-app", CreateTemp = false }
    )
)
{
    Show(
        "The logs, read lazily from the disk",
        string.Join('\n', fs.Walk("var/log").Select(log => $"{log.Name}: {log.Length} bytes"))
    );
    Show("The mock before", fs.ToString());

    LogRotator.Rotate("etc/app.json");

    Show("The mock after", fs.ToString());
    Show("What changed", string.Join('\n', fs.Changes()));
    Show("etc/app.json", File.ReadAllText("etc/app.json"));
    Show("error.log in the mock", $"{new FileInfo("var/log/error.log").Length} bytes");
    Show(
        "error.log on the disk, through Bypass",
        Mock.Bypass(() => File.ReadAllText(Path.Join(realLogs, "error.log"))).Trim()
    );
}

var isUnchanged = DescribeDisk() == diskBefore && !Directory.Exists("/demo-app");
Console.WriteLine(isUnchanged ? "The disk is unchanged.\n" : "THE DISK HAS CHANGED.\n");

var isCaught = !SurvivesPowerLoss("A save that does not flush", Settings.SaveUnsafely);
var isSafe = SurvivesPowerLoss("A save that flushes", Settings.Save);
return isUnchanged && isCaught && isSafe ? 0 : 1;

static bool SurvivesPowerLoss(string title, Action<string, string> save)
{
    using var fs = Mock.Install(
        new() { ["settings.json"] = "old" },
        new() { CurrentDirectory = "/demo-app", Crashable = true }
    );
    save("settings.json", "new");
    try
    {
        var result = fs.CheckCrashes(_ =>
        {
            if (File.ReadAllText("settings.json") is not ("old" or "new"))
            {
                throw new InvalidDataException("The settings are neither old nor new.");
            }
        });
        Show(title, $"It survives every power loss: {result}.");
        return true;
    }
    catch (MockCheckException failure)
    {
        Show(title, failure.Message);
        return false;
    }
}

string DescribeDisk() =>
    string.Concat(
        Directory
            .GetFiles(realLogs)
            .Order()
            .Select(file => file + File.GetLastWriteTimeUtc(file).Ticks + File.ReadAllText(file))
    );

static void Show(string title, string text) =>
    Console.WriteLine($"{title}:\n    {text.Replace("\n", "\n    ")}\n");
