using System.Runtime.CompilerServices;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class LinkTests
{
    [TestMethod]
    [DataRow("file")]
    [DataRow("dir")]
    [DataRow("dir/")]
    [DataRow("file/")]
    [DataRow("missing")]
    [DataRow("missing/x")]
    [DataRow("link")]
    [DataRow("dir/../file")]
    public void Every_operation_follows_a_link_or_not(string target) =>
        Oracle.CompareWithLinks(t =>
        {
            var count = 0;
            foreach (var suffix in new[] { "", "/", "/x" })
            {
                Try(link =>
                    (
                        File.Exists(link),
                        Directory.Exists(link),
                        Path.Exists(link),
                        new FileInfo(link).LinkTarget
                    )
                );
                Try(link => File.GetAttributes(link));
                Try(link => File.GetUnixFileMode(link));
                Try(link => new FileInfo(link).Length);
                Try(link => File.ReadAllText(link));
                Try(link => File.Create(link));
                Try(link => File.Open(link, FileMode.CreateNew));
                Try(link => File.ResolveLinkTarget(link, returnFinalTarget: false));
                Try(link => File.ResolveLinkTarget(link, returnFinalTarget: true));
                Try(link => Directory.ResolveLinkTarget(link, returnFinalTarget: true));
                Try(link => Directory.GetFiles(link));
                Try(link => Directory.CreateDirectory(link));
                Try(link => File.CreateSymbolicLink(link, "other"));
                Do(link => File.Delete(link));
                Do(link => Directory.Delete(link));
                Do(link => Directory.Delete(link, recursive: true));
                Do(link => File.SetAttributes(link, FileAttributes.ReadOnly));
                Do(link => File.SetLastWriteTimeUtc(link, TimeTests.Past));
                Do(link => File.Move(link, t[$"{count}/moved"]));
                Do(link => Directory.Move(link, t[$"{count}/moved"]));
                Do(link => File.Copy(link, t[$"{count}/copy"]));
                Do(link => File.Copy(t[$"{count}/other"], link, overwrite: true));
                Do(link => File.Move(t[$"{count}/other"], link, overwrite: true));
                Do(link => File.Replace(t[$"{count}/other"], link, t[$"{count}/backup"]));

                void Try(
                    Func<string, object> call,
                    [CallerArgumentExpression(nameof(call))] string name = ""
                ) => t.Step(() => call(NewLink()), $"{name} on link{suffix}");

                void Do(
                    Action<string> call,
                    [CallerArgumentExpression(nameof(call))] string name = ""
                ) => t.Step(() => call(NewLink()), $"{name} on link{suffix}");

                string NewLink()
                {
                    t.Make($"{++count}/file", $"{count}/other", $"{count}/dir/x");
                    FileSystemInfo link = target is "dir" or "dir/"
                        ? new DirectoryInfo(t[$"{count}/link"])
                        : new FileInfo(t[$"{count}/link"]);
                    link.CreateAsSymbolicLink(Trial.Native(target));
                    return t[$"{count}/link{suffix}"];
                }
            }
        });

    [TestMethod]
    public void Two_dots_in_a_target_start_from_where_the_link_really_is() =>
        Oracle.CompareWithLinks(t =>
        {
            t.Make("a/b/", "a/file", "file");
            t.Step(() => File.CreateSymbolicLink(t["a/b/up"], Path.Join("..", "file")));
            t.Step(() => Directory.CreateSymbolicLink(t["short"], t["a/b"]));
            t.Step(() => File.CreateSymbolicLink(t["through"], Path.Join("short", "..", "file")));
            t.Step(() =>
                (
                    File.ReadAllText(t["short/up"]),
                    File.ReadAllText(t["through"]),
                    File.ReadAllText(t["short/../file"])
                )
            );
            t.Step(() => File.ResolveLinkTarget(t["short/up"], returnFinalTarget: true));
        });

    [TestMethod]
    public void Deleting_a_tree_leaves_what_its_links_point_at() =>
        Oracle.CompareWithLinks(t =>
        {
            t.Make("kept/file", "doomed/");
            Directory.CreateSymbolicLink(t["doomed/dir"], t["kept"]);
            File.CreateSymbolicLink(t["doomed/file"], t["kept/file"]);
            t.Step(() => Directory.Delete(t["doomed"], recursive: true));
        });
}
