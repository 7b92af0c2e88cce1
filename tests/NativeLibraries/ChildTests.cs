using System.Diagnostics;
using System.Net.Sockets;

namespace NativeLibraries;

/// <summary>Programs that are given a test's temp files.</summary>
[TestClass]
[TestCategory("Usual")]
public sealed class ChildTests : InTempFolder
{
    [TestMethod]
    public void The_manuals_example_sorts_a_file()
    {
        var folder = Directory.CreateTempSubdirectory().FullName;
        File.WriteAllText($"{folder}/in.txt", "b\na\n");

        Process.Start("sort", [$"{folder}/in.txt", "-o", $"{folder}/out.txt"]).WaitForExit();

        File.ReadAllText($"{folder}/out.txt").ShouldBe("a\nb\n");
    }

    [TestMethod]
    public void Git_commits_what_the_test_wrote()
    {
        Run("git", "init", "--quiet");
        File.WriteAllText(this["a"], "text");
        Run("git", "add", ".");
        Run(
            "git",
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.com",
            "commit",
            "-m",
            "Add a"
        );
        File.Delete(this["a"]);

        Run("git", "checkout", "--quiet", "a");

        File.ReadAllText(this["a"]).ShouldBe("text");
    }

    [TestMethod]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void A_script_that_the_test_wrote_links_and_packs_its_files()
    {
        File.WriteAllText(this["a"], "text");
        File.WriteAllText(
            this["script"],
            "#!/bin/sh\nln a hard && ln -s a soft && tar cf all.tar a"
        );
        File.SetUnixFileMode(this["script"], UnixFileMode.UserRead | UnixFileMode.UserExecute);

        Run(this["script"]);

        File.AppendAllText(this["soft"], "!");
        System.Formats.Tar.TarFile.ExtractToDirectory(
            this["all.tar"],
            Directory.CreateDirectory(this["out"]).FullName,
            overwriteFiles: false
        );
        (File.ReadAllText(this["hard"]), File.ReadAllText(this["out/a"])).ShouldBe(
            ("text!", "text")
        );
    }

    /// <summary>The project has MockFsChildren=Confined.</summary>
    [TestMethod]
    public void A_child_writes_nothing_outside()
    {
        var outside = $"/var/tmp/scratch-{Guid.NewGuid():N}";

        Run("sh", "-c", $"touch inside {outside} 2>&1; true").ShouldContain("Permission denied");

        (File.Exists(this["inside"]), File.Exists(outside)).ShouldBe((true, false));
    }

    [TestMethod]
    public void A_missing_program_is_reported_as_ever() =>
        Should
            .Throw<System.ComponentModel.Win32Exception>(() => Process.Start(this["missing"]))
            .NativeErrorCode.ShouldBe(2);

    [TestMethod]
    public void A_Unix_socket_is_bound_in_a_new_folder()
    {
        using var socket = new Socket(
            AddressFamily.Unix,
            SocketType.Stream,
            ProtocolType.Unspecified
        );

        socket.Bind(new UnixDomainSocketEndPoint(this["socket"]));

        Run("ls").ShouldBe("socket");
    }

    [TestMethod]
    [TestCategory("Wine")]
    public void A_shell_copies_a_file()
    {
        File.WriteAllText(this["in"], "text");

        _ = OperatingSystem.IsWindows()
            ? Run("cmd", "/c", "copy", "in", "out")
            : Run("cp", "in", "out");

        File.ReadAllText(this["out"]).ShouldBe("text");
    }
}
