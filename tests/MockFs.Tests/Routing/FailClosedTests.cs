using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MockFs.Tests.Routing;

[TestClass]
public sealed class FailClosedTests : IDisposable
{
    private readonly RealFolder real = new();

    public void Dispose() => real.Dispose();

    [TestMethod]
    public async Task Two_hundred_parallel_mocks_at_one_path_stay_apart_from_each_other_and_the_disk()
    {
        var path = real.Write("shared.txt", "real");
        var (waiting, allIn) = (
            200,
            new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
        );

        var seen = await Task.WhenAll(
            Enumerable
                .Range(0, 200)
                .Select(id =>
                    Task.Run(async () =>
                    {
                        using var fs = Mock.Install(new() { [path] = $"{id}" });
                        await File.AppendAllTextAsync(path, "+");
                        if (Interlocked.Decrement(ref waiting) == 0)
                        {
                            allIn.SetResult();
                        }

                        await allIn.Task.WaitAsync(TimeSpan.FromMinutes(1));
                        return await File.ReadAllTextAsync(path);
                    })
                )
        );

        seen.ShouldBe(Enumerable.Range(0, 200).Select(id => $"{id}+"));
        File.ReadAllText(path).ShouldBe("real");
    }

    [TestMethod]
    public async Task Work_started_under_a_mock_keeps_it_after_dispose()
    {
        var path = real.Write("a.txt", "real");
        var ended = new TaskCompletionSource();
        var fs = Mock.Install(new() { [path] = "mocked" });
        var work = Task.Run(async () =>
        {
            await ended.Task;
            File.AppendAllText(path, " late");
        });

        fs.Dispose();
        ended.SetResult();
        await work;

        (fs[path], File.ReadAllText(path)).ShouldBe(("mocked late", "real"));
    }

    [TestMethod]
    public async Task A_bypass_covers_only_its_own_flow()
    {
        var path = real.Write("a.txt", "real");
        using var fs = Mock.Install(new() { [path] = "mocked" });
        var (inside, written) = (new TaskCompletionSource(), new TaskCompletionSource());
        var bypass = Mock.Bypass(async () =>
        {
            inside.SetResult();
            await written.Task;
            return File.ReadAllText(path);
        });

        await inside.Task;
        File.WriteAllText(path, "changed");
        written.SetResult();

        (await bypass, fs[path]).ShouldBe(("real", "changed"));
    }

    [TestMethod]
    public void A_real_handle_stays_real_under_a_mock()
    {
        var stream = File.Create(real["a.txt"]);
        using var fs = Mock.Install(new() { [real["a.txt"]] = "mocked" });

        stream.Write("real"u8);
        stream.Dispose();

        (real.Read("a.txt"), File.ReadAllText(real["a.txt"])).ShouldBe(("real", "mocked"));
    }

    [TestMethod]
    public void A_mock_handle_stays_with_its_mock_under_another_mock_and_under_none()
    {
        var path = real.Write("a.txt", "real");
        var owner = Mock.Install(new() { [path] = "" });
        using var stream = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0
        );
        owner.Dispose();

        stream.Write("1"u8);
        using var other = Mock.Install(new() { [path] = "other" });
        stream.Write("2"u8);

        (owner[path], other[path], real.Read("a.txt")).ShouldBe(("12", "other", "real"));
    }

    [TestMethod]
    public void A_mock_handle_is_invalid_to_the_system()
    {
        using var box = new Sandbox();
        var handles = Enumerable
            .Range(0, 100)
            .Select(id => File.OpenHandle($"{id}", FileMode.Create, FileAccess.Write))
            .ToList();
        using var realHandle = Mock.Bypass(() =>
            File.OpenHandle(real["a"], FileMode.Create, FileAccess.Write)
        );

        IsKnown(realHandle.DangerousGetHandle()).ShouldBeTrue();
        handles.ShouldAllBe(handle => !IsKnown(handle.DangerousGetHandle()));
        handles.Select(handle => handle.DangerousGetHandle()).ShouldBeUnique();
        handles.ForEach(handle => handle.Dispose());
        box.Fs.OpenFiles.ShouldBeEmpty();
    }

    [TestMethod]
    public void A_mock_file_that_is_deleted_on_close_after_the_mock_ended_leaves_the_real_one()
    {
        var path = real.Write("a.txt", "real");
        var fs = Mock.Install(new() { [path] = "mocked" });
        var stream = File.Create(path, 0, FileOptions.DeleteOnClose);
        fs.Dispose();

        stream.Dispose();

        fs.Find(path).ShouldBeNull();
        File.ReadAllText(path).ShouldBe("real");
    }

    [TestMethod]
    public void A_mock_file_that_the_finalizer_deletes_on_close_leaves_the_real_one()
    {
        var path = real.Write("a.txt", "real");
        var fs = Mock.Install(new() { [path] = "mocked" });
        Abandon(path);
        fs.Dispose();

        GC.Collect();
        GC.WaitForPendingFinalizers();

        fs.Find(path).ShouldBeNull();
        File.ReadAllText(path).ShouldBe("real");

        [MethodImpl(MethodImplOptions.NoInlining)]
        static void Abandon(string path) =>
            File.OpenHandle(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.None,
                FileOptions.DeleteOnClose
            );
    }

    [TestMethod]
    public void A_real_file_that_is_deleted_on_close_under_a_mock_leaves_the_mocked_one()
    {
        var stream = File.Create(real["a.txt"], 0, FileOptions.DeleteOnClose);
        using var fs = Mock.Install(new() { [real["a.txt"]] = "mocked" });

        stream.Dispose();

        real.Has("a.txt").ShouldBeFalse();
        File.ReadAllText(real["a.txt"]).ShouldBe("mocked");
    }

    [TestMethod]
    public void Visual_Basic_moves_stay_in_the_mock()
    {
        var path = real.Write("a.txt", "real");
        using var fs = Mock.Install(new() { [path] = "mocked", [real["b.txt"]] = "old" });

        Microsoft.VisualBasic.FileIO.FileSystem.MoveFile(path, real["b.txt"], overwrite: true);

        (fs[real["b.txt"]], real.Read("a.txt"), real.Has("b.txt")).ShouldBe(
            ("mocked", "real", false)
        );
    }

    [TestMethod]
    public void A_disposed_mock_can_be_collected()
    {
        var scope = UseAndDispose();

        GC.Collect();

        scope.IsAlive.ShouldBeFalse();

        [MethodImpl(MethodImplOptions.NoInlining)]
        static WeakReference UseAndDispose()
        {
            using var box = new Sandbox();
            File.WriteAllText("a", "1");
            Listing().ShouldBe(["a"]);
            return new(box.Fs);
        }
    }

    private static bool IsKnown(nint handle) =>
        OperatingSystem.IsWindows() ? GetFileType(handle) != 0 : Seek((int)handle, 0, 0) == 0;

    [DllImport("kernel32.dll")]
    private static extern int GetFileType(nint handle);

    [DllImport("libc", EntryPoint = "lseek")]
    private static extern long Seek(int fd, long offset, int origin);
}
