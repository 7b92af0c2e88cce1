namespace MockFs.Tests.Failures;

/// <summary>Each injected error beside the real one, wherever a machine can be brought to give that.</summary>
[TestClass]
public sealed class RealErrorTests : IDisposable
{
    private readonly RealFolder real = new();

    public void Dispose() => real.Dispose();

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void DiskFull_is_what_dev_full_gives()
    {
        File.CreateSymbolicLink(real["a"], "/dev/full");

        Mocked(FileOperation.Write, FileError.DiskFull, Write).ShouldBe(Real(Write));

        void Write() => File.AppendAllText(real["a"], "x");
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void IOError_is_what_reading_unmapped_memory_gives()
    {
        File.CreateSymbolicLink(real["a"], "/proc/self/mem");

        Mocked(FileOperation.Read, FileError.IOError, Read).ShouldBe(Real(Read));
    }

    [TestMethod]
    public void NotFound_is_what_a_missing_file_gives() =>
        Mocked(FileOperation.Open, FileError.NotFound, Read).ShouldBe(Real(Read));

    [TestMethod]
    public void AccessDenied_is_what_opening_a_directory_gives()
    {
        Directory.CreateDirectory(real["a"]);

        Mocked(FileOperation.Open, FileError.AccessDenied, Read).ShouldBe(Real(Read));
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void PathTooLong_is_what_a_long_name_gives()
    {
        File.CreateSymbolicLink(real["a"], new string('n', 300));

        Mocked(FileOperation.Open, FileError.PathTooLong, Read).ShouldBe(Real(Read));
    }

    [TestMethod]
    public void Locked_and_Lock_are_what_another_process_gives()
    {
        using var holder = Child.Start([.. Child.Command, "hold", real.Write("a", "1")]);
        holder.StandardOutput.ReadLine().ShouldBe("held");
        var expected = Real(Read);
        holder.StandardInput.Close();
        holder.WaitForExit();

        Mocked(FileOperation.Open, FileError.Locked, Read).ShouldBe(expected);
        using var fs = Mock.Install(new() { [real["a"]] = "1" });
        using var held = fs.Lock(real["a"]);
        Outcome(Read).ShouldBe(expected);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task TooManyOpenFiles_and_MaxOpenFiles_are_what_a_lowered_limit_gives()
    {
        var expected = (
            await Child.Run([.. Child.Command, "provoke", "TooManyOpenFiles", real["a"]])
        ).Output;

        $"{Mocked(FileOperation.Open, FileError.TooManyOpenFiles, Read)} (-1)".ShouldBe(expected);
        using var fs = Mock.Install(new() { [real["a"]] = "" }, new() { MaxOpenFiles = 0 });
        $"{Outcome(Read)} (-1)".ShouldBe(expected);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task Capacity_is_what_a_small_tmpfs_gives()
    {
        var expected = await OnTmpfs("size=64k");
        using var fs = Mock.Install(
            new() { [real.Path] = new MockTree() },
            new() { Capacity = 64 * 1024 }
        );

        $"{Outcome(WriteMegabyte)} ({(File.Exists(real["a"]) ? new FileInfo(real["a"]).Length : -1)})".ShouldBe(
            expected
        );
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public async Task ReadOnlyFileSystem_is_what_a_read_only_tmpfs_gives() =>
        $"{Mocked(FileOperation.Open, FileError.ReadOnlyFileSystem, WriteMegabyte)} (-1)".ShouldBe(
            await OnTmpfs("ro")
        );

    private static string Real(Action action)
    {
        var outcome = Outcome(action);
        outcome.ShouldNotBe("ok");
        return outcome;
    }

    private void Read() => File.ReadAllBytes(real["a"]);

    private void WriteMegabyte() => File.WriteAllBytes(real["a"], new byte[1024 * 1024]);

    private string Mocked(FileOperation operation, FileError error, Action action)
    {
        using var fs = Mock.Install(new() { [real["a"]] = "1" });
        using var fault = fs.Fail(operation, real["a"], error);
        return Outcome(action);
    }

    /// <summary>Writes a megabyte to a tmpfs on the test's own folder, in a mount namespace that ends with the child.</summary>
    private async Task<string> OnTmpfs(string options)
    {
        string[] mounted =
        [
            "unshare",
            "--map-root-user",
            "--mount",
            "sh",
            "-c",
            "mount -t tmpfs -o \"$0\" none \"$1\" && shift && exec \"$@\"",
            options,
            real.Path,
        ];
        var (exitCode, output) = await Child.Run([.. mounted, "true"]);
        if (exitCode != 0)
        {
            Assert.Inconclusive($"This machine cannot mount a tmpfs: {output}");
        }

        return (
            await Child.Run([.. mounted, .. Child.Command, "provoke", options, real["a"]])
        ).Output;
    }
}
