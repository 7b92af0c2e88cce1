using System.Runtime.CompilerServices;
using System.Text;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class FileTests
{
    private static readonly string[] Lines = ["één", "", "three"];
    private static readonly byte[] Bytes = [1, 2, 3];

    [TestMethod]
    public void Whole_files_are_written_and_appended_to() =>
        Oracle.Compare(t =>
        {
            t.Make("old", "dir/");
            foreach (var path in new[] { t["new"], t["old"], t["dir"], t["missing/x"], t["old/x"] })
            {
                Write(() => File.WriteAllText(path, "één"));
                Write(() => File.AppendAllText(path, "two"));
                Write(() => File.WriteAllText(path, "één", Encoding.Unicode));
                Write(() => File.AppendAllText(path, "two", Encoding.Unicode));
                Write(() => File.WriteAllLines(path, Lines));
                Write(() => File.WriteAllLines(path, Lines, Encoding.UTF8));
                Write(() => File.WriteAllLines(path, Lines.Skip(1)));
                Write(() => File.WriteAllLines(path, Lines.Take(1), Encoding.UTF32));
                Write(() => File.AppendAllLines(path, Lines));
                Write(() => File.AppendAllLines(path, Lines, Encoding.Latin1));
                Write(() => File.WriteAllBytes(path, Bytes));
                Write(() => File.WriteAllText(path, (string)null));
#if NET9_0_OR_GREATER
                Write(() => File.WriteAllBytes(path, Bytes.AsSpan(1)));
                Write(() => File.AppendAllBytes(path, Bytes));
                Write(() => File.AppendAllBytes(path, Bytes.AsSpan(1)));
                Write(() => File.WriteAllText(path, "span".AsSpan()));
                Write(() => File.WriteAllText(path, "span".AsSpan(), Encoding.UTF8));
                Write(() => File.AppendAllText(path, "span".AsSpan()));
                Write(() => File.AppendAllText(path, "span".AsSpan(), Encoding.UTF8));
#endif

                void Write(Action write, [CallerArgumentExpression(nameof(write))] string name = "")
                {
                    t.Step(write, name);
                    t.Step(() => File.ReadAllBytes(path));
                }
            }
        });

    [TestMethod]
    public void Whole_files_are_written_and_appended_to_asynchronously() =>
        Oracle.Compare(t =>
        {
            t.Make("old", "dir/");
            foreach (var path in new[] { t["new"], t["old"], t["dir"], t["missing/x"] })
            {
                Write(() => File.WriteAllTextAsync(path, new string('é', 20_000)));
                Write(() => File.AppendAllTextAsync(path, "two"));
                Write(() => File.WriteAllTextAsync(path, "één", Encoding.Unicode));
                Write(() => File.AppendAllTextAsync(path, "two", Encoding.Unicode));
                Write(() => File.WriteAllLinesAsync(path, Lines));
                Write(() => File.WriteAllLinesAsync(path, Lines, Encoding.UTF8));
                Write(() => File.AppendAllLinesAsync(path, Lines));
                Write(() => File.AppendAllLinesAsync(path, Lines, Encoding.Latin1));
                Write(() => File.WriteAllBytesAsync(path, Bytes));
                Write(() =>
                    File.WriteAllBytesAsync(
                        path,
                        Array.Empty<byte>(),
                        new CancellationToken(canceled: true)
                    )
                );
#if NET9_0_OR_GREATER
                Write(() => File.WriteAllBytesAsync(path, Bytes.AsMemory(1)));
                Write(() => File.AppendAllBytesAsync(path, Bytes));
                Write(() => File.AppendAllBytesAsync(path, Bytes.AsMemory(1)));
                Write(() => File.WriteAllTextAsync(path, "memory".AsMemory()));
                Write(() => File.WriteAllTextAsync(path, "memory".AsMemory(), Encoding.UTF8));
                Write(() => File.AppendAllTextAsync(path, "memory".AsMemory()));
                Write(() => File.AppendAllTextAsync(path, "memory".AsMemory(), Encoding.UTF8));
#endif

                void Write(
                    Func<Task> write,
                    [CallerArgumentExpression(nameof(write))] string name = ""
                )
                {
                    t.Step(write, name);
                    t.Step(() => File.ReadAllBytesAsync(path));
                }
            }
        });

    [TestMethod]
    public void Whole_files_are_read() =>
        Oracle.Compare(t =>
        {
            t.Make("dir/");
            File.WriteAllText(t["empty"], "");
            File.WriteAllText(t["lines"], "één\r\ntwo\n\nfour");
            File.WriteAllText(t["marked"], "één", Encoding.BigEndianUnicode);
            foreach (
                var path in new[]
                {
                    t["empty"],
                    t["lines"],
                    t["marked"],
                    t["dir"],
                    t["missing"],
                    t["missing/x"],
                    t["lines/x"],
                    t["lines/"],
                    "",
                    null,
                    t["a\0b"],
                }
            )
            {
                t.Step(() => File.Exists(path));
                t.Step(() => Path.Exists(path));
                t.Step(() => File.ReadAllBytes(path));
                t.Step(() => File.ReadAllText(path));
                t.Step(() => File.ReadAllText(path, Encoding.Latin1));
                t.Step(() => File.ReadAllLines(path));
                t.Step(() => File.ReadAllLines(path, Encoding.Latin1));
                t.Step(() => File.ReadLines(path));
                t.Step(() => File.ReadLines(path, Encoding.Latin1));
                t.Step(() => File.ReadAllTextAsync(path));
                t.Step(() => File.ReadAllTextAsync(path, Encoding.Latin1));
                t.Step(() => File.ReadAllLinesAsync(path));
                t.Step(() => File.ReadAllLinesAsync(path, Encoding.Latin1));
                t.Step(() => File.ReadLinesAsync(path).ToBlockingEnumerable());
                t.Step(() => File.ReadLinesAsync(path, Encoding.Latin1).ToBlockingEnumerable());
                t.Step(() => File.OpenText(path));
            }
        });

    [TestMethod]
    public void Every_way_to_open_a_file_gives_the_same_stream() =>
        Oracle.Compare(t =>
        {
            t.Make("old", "dir/");
            foreach (
                var path in new[]
                {
                    t["new"],
                    t["old"],
                    t["dir"],
                    t["dir/"],
                    t["other/"],
                    t["missing/x"],
                    t["old/x"],
                }
            )
            {
                t.Case = Situation.Of(path);
                t.Step(() => File.OpenRead(path));
                t.Step(() => File.Open(path, FileMode.Open));
                t.Step(() => File.Open(path, FileMode.Open, FileAccess.Write));
                t.Step(() => File.Open(path, FileMode.Append, FileAccess.Write, FileShare.Read));
                t.Step(() => File.Open(path, new FileStreamOptions()));
                t.Step(() => File.OpenWrite(path));
                t.Step(() => File.AppendText(path));
                t.Step(() => File.OpenHandle(path));
                t.Step(() => File.CreateText(path));
                t.Step(() => File.Create(path));
                t.Step(() => File.Create(path, 1));
                t.Step(() => File.Create(path, 1, FileOptions.Asynchronous));
            }
        });

    [TestMethod]
    public void Deleting_needs_a_parent_but_no_file_and_refuses_a_directory() =>
        Oracle.Compare(t =>
        {
            t.Make("file", "other", "dir/", "full/x");
            foreach (
                var name in new[]
                {
                    "file",
                    "file",
                    "dir",
                    "dir/",
                    "full",
                    "missing/x",
                    "other/x",
                    "other/",
                }
            )
            {
                t.Step(() => File.Delete(t[name]), $"File.Delete {name}");
            }
        });

    [TestMethod]
    public void Encryption_is_refused_where_the_system_has_none() =>
        Oracle.Compare(t =>
        {
            t.Step(() => File.Encrypt(t["missing"]));
            t.Step(() => File.Decrypt(t["missing"]));
            t.Step(() => new FileInfo(t["missing"]).Encrypt());
            t.Step(() => new FileInfo(t["missing"]).Decrypt());
        });

    [TestMethod]
    public void Marks_and_broken_bytes_are_read_as_the_same_text() =>
        Oracle.Compare(t =>
        {
            foreach (
                var hex in new[]
                {
                    "",
                    "41",
                    "EFBBBF",
                    "EFBBBF41",
                    "EFBB",
                    "FFFE4100",
                    "FEFF0041",
                    "FFFE000041000000",
                    "0000FEFF00000041",
                    "41C3",
                    "41F09F98",
                    "C341",
                    "41EFBBBF",
                }
            )
            {
                foreach (var padding in new[] { 0, 1022, 4090, 4096 })
                {
                    File.WriteAllBytes(
                        t["file"],
                        [
                            .. Convert.FromHexString(hex),
                            .. Enumerable.Repeat((byte)'x', padding),
                            .. Convert.FromHexString(hex),
                        ]
                    );
                    t.Step(
                        () => System.Text.Encoding.Unicode.GetBytes(File.ReadAllText(t["file"])),
                        $"{hex} around {padding} bytes"
                    );
                }
            }
        });
}
