using static Build.Shell;

namespace Build;

/// <summary>Runs Windows programs in a Wine prefix of the build's own, for a bounded time.</summary>
internal sealed class Wine(string prefix)
{
    private const string ShowDotFiles = "ShowDotFiles";
    private const int SetUpSeconds = 180;

    // A longer run of random sequences was asked for if their number is set.
    private static readonly int TestSeconds = Environment.GetEnvironmentVariable("MOCKFS_SEQUENCES")
        is null
        ? 360
        : 3600;

    private readonly Dictionary<string, string> environment = new()
    {
        ["WINEPREFIX"] = prefix,
        ["WINEDEBUG"] = "-all",
        ["LC_ALL"] = "C.UTF-8",

        // One would offer a download, and the other would keep a crashed process waiting.
        ["WINEDLLOVERRIDES"] = "mshtml=;winedbg.exe=",

        // The runtime dies under Wine without this.
        ["DOTNET_EnableWriteXorExecute"] = "0",
    };

    public static Wine Prepared => field ??= new Wine(Path.Join(Matrix.Folder, "wine")).Prepare();

    public string Run(string program, string directory, params string[] arguments) =>
        Shell.Run(
            Tests.HeldToPermissions(Bounded(TestSeconds, ["wine", program, .. arguments])),
            directory,
            environment
        );

    public void Test(string program, string[] options) =>
        RunTests(
            Tests.HeldToPermissions(
                Bounded(
                    TestSeconds,
                    ["wine", program, "--progress", "off", "--no-ansi", .. options]
                )
            ),
            environment: environment
        );

    /// <summary>Makes the prefix, unless its last setting is there. Without that one, Wine hides names that begin with a dot.</summary>
    private Wine Prepare()
    {
        if (!Has("wine"))
        {
            throw new BuildException(
                "This verb needs 'wine'. On Debian and Ubuntu: apt-get install wine wine64"
            );
        }

        var settings = Path.Join(prefix, "user.reg");
        if (
            !File.Exists(settings)
            || !File.ReadAllText(settings).Contains(ShowDotFiles, StringComparison.Ordinal)
        )
        {
            Directory.CreateDirectory(prefix);
            var script =
                $@"wineboot -i && wine winecfg -v win10 && wine reg add 'HKCU\Software\Wine' /v {ShowDotFiles} /d Y /f";
            Shell.Run(Bounded(SetUpSeconds, ["sh", "-c", script]), environment: environment);
        }

        return this;
    }

    /// <summary>
    /// Ends the prefix's processes afterwards, since one that hangs would hold the output open. The link for
    /// drive Z goes too, or a tool that searches the repository would search the whole disk. A timeout's exit code is 124.
    /// </summary>
    private static string[] Bounded(int seconds, string[] command) =>
        [
            "sh",
            "-c",
            $"""
                drive="$WINEPREFIX/dosdevices/z:"
                [ ! -d "$WINEPREFIX/dosdevices" ] || ln -sfn / "$drive"
                timeout --foreground -k 5 {seconds} "$@" </dev/null
                code=$?
                wineserver -k
                rm -f "$drive"
                exit $code
                """,
            "sh",
            .. command,
        ];
}
