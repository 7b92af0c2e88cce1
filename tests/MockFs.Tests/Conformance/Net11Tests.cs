#if NET11_0_OR_GREATER
using System.Formats.Tar;
using Microsoft.Win32.SafeHandles;

namespace MockFs.Tests.Conformance;

/// <summary>What .NET 11 added to System.IO.</summary>
[TestClass]
public sealed class Net11Tests
{
    [TestMethod]
    public void A_hard_link_is_a_second_name() =>
        Oracle.Compare(t =>
        {
            t.Make("file", "taken", "dir/");
            t.Step(() => File.CreateHardLink(t["twin"], t["file"]));
            t.Step(() => new FileInfo(t["dir/third"]).CreateAsHardLink(t["twin"]));
            t.Step(() => File.AppendAllText(t["twin"], " more"));
            t.Step(() => File.Delete(t["file"]));
            t.Step(() => File.ReadAllText(t["dir/third"]));
            t.Step(() => File.CreateHardLink(t["taken"], t["twin"]));
            t.Step(() => File.CreateHardLink(t["new"], t["missing"]));
            t.Step(() => File.CreateHardLink(t["missing/new"], t["twin"]));
            t.Step(() => File.CreateHardLink(t["new"], t["dir"]));
        });

    [TestMethod]
    public void A_tar_file_keeps_hard_links() =>
        Oracle.Compare(t =>
        {
            t.Make("from/a", "to/");
            File.CreateHardLink(t["from/b"], t["from/a"]);
            t.Step(() =>
                TarFile.CreateFromDirectory(t["from"], t["all.tar"], includeBaseDirectory: false)
            );
            t.Step(() => TarFile.ExtractToDirectory(t["all.tar"], t["to"], overwriteFiles: false));
            t.Step(() => File.WriteAllText(t["to/a"], "changed"));
            File.Delete(t["all.tar"]);
        });

    [TestMethod]
    public void A_handle_tells_its_type_and_pipes_and_the_null_device_work() =>
        Oracle.Compare(t =>
        {
            var file = t.Hold(File.OpenHandle(t["file"], FileMode.Create, FileAccess.Write));
            t.Step(() =>
                (
                    file.Type,
                    t.Hold(new SafeFileHandle(file.DangerousGetHandle(), ownsHandle: false)).IsAsync
                )
            );
            t.Step(() => RandomAccess.Write(t.Hold(File.OpenNullHandle()), [1], 0));

            SafeFileHandle.CreateAnonymousPipe(out var reader, out var writer);
            t.Step(() => RandomAccess.Write(t.Hold(writer), [new byte[2], new byte[1]], 0));
            t.Step(() => RandomAccess.Read(t.Hold(reader), new byte[9], 0));
        });

    [TestMethod]
    [OSCondition(OperatingSystems.Linux)]
    public void A_watcher_hears_that_its_own_directory_has_moved() =>
        Oracle.Compare(t =>
        {
            t.Make("w/");
            var error = new TaskCompletionSource<Exception>();
            var watcher = t.Hold(new FileSystemWatcher(t["w"]));
            watcher.Error += (_, failure) => error.TrySetResult(failure.GetException());
            watcher.EnableRaisingEvents = true;
            Directory.Move(t["w"], t["moved"]);
            t.Step(() => Text.Of(error.Task.WaitAsync(Watch.Patience).Result));
        });
}
#endif
