using System.Runtime.CompilerServices;
using static MockFs.Tests.Conformance.KnownDifferences;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class TimeTests
{
    internal static readonly DateTime Past = new DateTime(
        2001,
        2,
        3,
        4,
        5,
        6,
        DateTimeKind.Utc
    ).AddTicks(1_234_567);
    internal static readonly DateTime Future = Past.AddYears(99);

    [TestMethod]
    public void Times_are_set_and_read_by_path() =>
        Oracle.Compare(t =>
        {
            t.Make("file", "dir/");
            foreach (
                var path in new[] { t["file"], t["dir"], t["missing"], t["missing/x"], t["file/x"] }
            )
            {
                var info = new FileInfo(path);
                SetEach(
                    t,
                    path,
                    () =>
                        (
                            Creation(File.GetCreationTime(path)),
                            Creation(File.GetCreationTimeUtc(path)),
                            File.GetLastWriteTime(path),
                            File.GetLastWriteTimeUtc(path),
                            File.GetLastAccessTime(path),
                            File.GetLastAccessTimeUtc(path)
                        ),
                    File.SetCreationTime,
                    File.SetCreationTimeUtc,
                    File.SetLastWriteTime,
                    File.SetLastWriteTimeUtc,
                    File.SetLastAccessTime,
                    File.SetLastAccessTimeUtc
                );
                SetEach(
                    t,
                    path,
                    () =>
                        (
                            Creation(Directory.GetCreationTime(path)),
                            Creation(Directory.GetCreationTimeUtc(path)),
                            Directory.GetLastWriteTime(path),
                            Directory.GetLastWriteTimeUtc(path),
                            Directory.GetLastAccessTime(path),
                            Directory.GetLastAccessTimeUtc(path)
                        ),
                    Directory.SetCreationTime,
                    Directory.SetCreationTimeUtc,
                    Directory.SetLastWriteTime,
                    Directory.SetLastWriteTimeUtc,
                    Directory.SetLastAccessTime,
                    Directory.SetLastAccessTimeUtc
                );
                SetEach(
                    t,
                    info,
                    () =>
                        (
                            Creation(info.CreationTimeUtc),
                            info.LastWriteTimeUtc,
                            info.LastAccessTimeUtc
                        ),
                    (i, time) => i.CreationTime = time,
                    (i, time) => i.CreationTimeUtc = time,
                    (i, time) => i.LastWriteTime = time,
                    (i, time) => i.LastWriteTimeUtc = time,
                    (i, time) => i.LastAccessTime = time,
                    (i, time) => i.LastAccessTimeUtc = time
                );
            }
        });

    [TestMethod]
    [DataRow(FileAccess.Read)]
    [DataRow(FileAccess.ReadWrite)]
    public void Times_are_set_and_read_by_handle(FileAccess access) =>
        Oracle.Compare(t =>
        {
            t.Make("file");
            t.Case = $"{access}";
            var handle = t.Hold(File.OpenHandle(t["file"], access: access));
            SetEach(
                t,
                handle,
                () =>
                    (
                        Creation(File.GetCreationTime(handle)),
                        Creation(File.GetCreationTimeUtc(handle)),
                        File.GetLastWriteTime(handle),
                        File.GetLastWriteTimeUtc(handle),
                        File.GetLastAccessTime(handle),
                        File.GetLastAccessTimeUtc(handle)
                    ),
                File.SetCreationTime,
                File.SetCreationTimeUtc,
                File.SetLastWriteTime,
                File.SetLastWriteTimeUtc,
                File.SetLastAccessTime,
                File.SetLastAccessTimeUtc
            );
        });

    [TestMethod]
    public void Times_before_1970_and_after_2038_are_kept() =>
        Oracle.Compare(t =>
        {
            t.Make("file");
            foreach (
                var time in new[]
                {
                    Past.AddYears(-50),
                    DateTime.UnixEpoch.AddTicks(-1),
                    DateTime.UnixEpoch,
                    Future,
                }
            )
            {
                t.Step(() => File.SetLastWriteTimeUtc(t["file"], time));
                t.Step(() =>
                    (
                        File.GetLastWriteTimeUtc(t["file"]),
                        Creation(File.GetCreationTimeUtc(t["file"]))
                    )
                );
            }
        });

    [TestMethod]
    public void Each_operation_moves_the_same_times() =>
        Oracle.Compare(t =>
        {
            var count = 0;
            After(dir => File.ReadAllText(t[$"{dir}/file"]));
            After(dir => File.ReadAllText(t[$"{dir}/empty"]));
            After(dir => File.OpenWrite(t[$"{dir}/file"]).Dispose());
            After(dir => File.AppendAllText(t[$"{dir}/file"], "more"));
            After(dir => File.Create(t[$"{dir}/empty"]).Dispose());
            After(dir => File.Create(t[$"{dir}/new"]).Dispose());
            After(dir => File.Delete(t[$"{dir}/file"]));
            After(dir => File.Move(t[$"{dir}/file"], t[$"{dir}/sub/file"]));
            After(dir => File.Copy(t[$"{dir}/file"], t[$"{dir}/new"]));
            After(dir => File.Copy(t[$"{dir}/empty"], t[$"{dir}/file"], overwrite: true));
            After(dir => File.Replace(t[$"{dir}/file"], t[$"{dir}/empty"], t[$"{dir}/new"]));
            After(dir => File.SetAttributes(t[$"{dir}/file"], FileAttributes.ReadOnly));
            After(dir => Directory.GetFiles(t[dir]));
            After(dir => Directory.EnumerateFiles(t[dir]).GetEnumerator().Dispose());
            After(dir => Directory.Move(t[$"{dir}/sub"], t[$"{dir}/new"]));
            After(dir => Directory.Delete(t[$"{dir}/sub"]));

            void After(
                Action<string> operation,
                [CallerArgumentExpression(nameof(operation))] string name = ""
            )
            {
                var dir = $"{count++}";
                t.Make($"{dir}/file", $"{dir}/sub/");
                File.WriteAllText(t[$"{dir}/empty"], "");
                string[] paths = [t[dir], t[$"{dir}/file"], t[$"{dir}/empty"], t[$"{dir}/sub"]];
                foreach (var path in paths)
                {
                    Directory.SetLastWriteTimeUtc(path, Past);
                    Directory.SetLastAccessTimeUtc(path, Past);
                }

                operation(dir);
                t.Step(
                    () =>
                        paths
                            .Append(t[$"{dir}/new"])
                            .Select(path =>
                                (
                                    File.GetLastWriteTimeUtc(path),
                                    Disk.AccessTime(File.GetLastAccessTimeUtc(path))
                                )
                            ),
                    name
                );
            }
        });

    [TestMethod]
    public void A_link_has_times_of_its_own() =>
        Oracle.CompareWithLinks(t =>
        {
            t.Make("file");
            var link = File.CreateSymbolicLink(t["link"], "file");
            t.Step(() => File.SetLastWriteTimeUtc(t["link"], Past));
            t.Step(() =>
                (File.GetLastWriteTimeUtc(t["link"]), File.GetLastWriteTimeUtc(t["file"]))
            );
            foreach (
                var use in new Func<string>[]
                {
                    () => File.ReadAllText(t["link"]),
                    () => link.LinkTarget,
                }
            )
            {
                t.Step(() => File.SetLastAccessTimeUtc(t["link"], Past));
                t.Step(use);
                t.Step(() => Disk.AccessTime(File.GetLastAccessTimeUtc(t["link"])));
            }
        });

    private static void SetEach<T>(
        Trial t,
        T target,
        Func<object> read,
        params Action<T, DateTime>[] setters
    )
    {
        foreach (var (set, days) in setters.Select((set, index) => (set, index)))
        {
            t.Step(() => set(target, Past.AddDays(days)), $"setter {days}");
            t.Step(read, $"times after setter {days}");
        }
    }
}
