using System.IO.Enumeration;
using static MockFs.Tests.Conformance.KnownDifferences;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class ListingTests
{
    private static readonly string[] Names =
    [
        "x",
        "a.txt",
        "b.txt2",
        "C.TXT",
        ".hidden",
        "é 😀",
        "sub/d.txt",
        "sub/deep/e.txt",
        "sub/deep/er/f.txt",
        ".dot/g.txt",
        "dir.txt/",
    ];

    [TestMethod]
    public void Every_overload_lists_the_same_entries() =>
        Oracle.Compare(t =>
        {
            t.Make(Names);
            var options = new EnumerationOptions { RecurseSubdirectories = true };
            foreach (
                var path in new[]
                {
                    t.Root,
                    t["sub/"],
                    t["sub/../sub"],
                    t["x"],
                    t["missing"],
                    t["x/y"],
                }
            )
            {
                t.List(() => Directory.GetFiles(path));
                t.List(() => Directory.GetFiles(path, "*.txt"));
                t.List(() => Directory.GetFiles(path, "*.txt", SearchOption.AllDirectories));
                t.List(() => Directory.GetFiles(path, "*", options));
                t.List(() => Directory.GetDirectories(path));
                t.List(() => Directory.GetDirectories(path, "d*"));
                t.List(() => Directory.GetDirectories(path, "d*", SearchOption.AllDirectories));
                t.List(() => Directory.GetDirectories(path, "*", options));
                t.List(() => Directory.GetFileSystemEntries(path));
                t.List(() => Directory.GetFileSystemEntries(path, "d*"));
                t.List(() =>
                    Directory.GetFileSystemEntries(path, "d*", SearchOption.AllDirectories)
                );
                t.List(() => Directory.GetFileSystemEntries(path, "*", options));
                t.List(() => Directory.EnumerateFiles(path));
                t.List(() => Directory.EnumerateFiles(path, "*.txt"));
                t.List(() => Directory.EnumerateFiles(path, "*.txt", SearchOption.AllDirectories));
                t.List(() => Directory.EnumerateFiles(path, "*", options));
                t.List(() => Directory.EnumerateDirectories(path));
                t.List(() => Directory.EnumerateDirectories(path, "d*"));
                t.List(() =>
                    Directory.EnumerateDirectories(path, "d*", SearchOption.AllDirectories)
                );
                t.List(() => Directory.EnumerateDirectories(path, "*", options));
                t.List(() => Directory.EnumerateFileSystemEntries(path));
                t.List(() => Directory.EnumerateFileSystemEntries(path, "d*"));
                t.List(() =>
                    Directory.EnumerateFileSystemEntries(path, "d*", SearchOption.AllDirectories)
                );
                t.List(() => Directory.EnumerateFileSystemEntries(path, "*", options));

                var info = new DirectoryInfo(path);
                t.List(() => info.GetFiles());
                t.List(() => info.GetFiles("*.txt"));
                t.List(() => info.GetFiles("*.txt", SearchOption.AllDirectories));
                t.List(() => info.GetFiles("*", options));
                t.List(() => info.GetDirectories());
                t.List(() => info.GetDirectories("d*"));
                t.List(() => info.GetDirectories("d*", SearchOption.AllDirectories));
                t.List(() => info.GetDirectories("*", options));
                t.List(() => info.GetFileSystemInfos());
                t.List(() => info.GetFileSystemInfos("d*"));
                t.List(() => info.GetFileSystemInfos("d*", SearchOption.AllDirectories));
                t.List(() => info.GetFileSystemInfos("*", options));
                t.List(() => info.EnumerateFiles());
                t.List(() => info.EnumerateFiles("*.txt"));
                t.List(() => info.EnumerateFiles("*.txt", SearchOption.AllDirectories));
                t.List(() => info.EnumerateFiles("*", options));
                t.List(() => info.EnumerateDirectories());
                t.List(() => info.EnumerateDirectories("d*"));
                t.List(() => info.EnumerateDirectories("d*", SearchOption.AllDirectories));
                t.List(() => info.EnumerateDirectories("*", options));
                t.List(() => info.EnumerateFileSystemInfos());
                t.List(() => info.EnumerateFileSystemInfos("d*"));
                t.List(() => info.EnumerateFileSystemInfos("d*", SearchOption.AllDirectories));
                t.List(() => info.EnumerateFileSystemInfos("*", options));
            }
        });

    [TestMethod]
    public void Patterns_match_the_same_names() =>
        Oracle.Compare(t =>
        {
            t.Make(Names);
            foreach (
                var pattern in new[]
                {
                    "*.",
                    "*.txt",
                    "*.*",
                    "?",
                    "?.tx?",
                    "a.txt",
                    "c.txt",
                    "",
                    ".",
                    "sub/*.txt",
                    "missing/*",
                    "sub/../*.txt2",
                    "x/*",
                    "*😀",
                }
            )
            {
                t.List(
                    () => Directory.GetFileSystemEntries(t.Root, Trial.Native(pattern)),
                    $"pattern {pattern}"
                );
            }
        });

    [TestMethod]
    public void Every_enumeration_option_has_the_same_effect() =>
        Oracle.Compare(t =>
        {
            t.Make(Names);
            File.SetAttributes(t["x"], FileAttributes.ReadOnly);
            File.SetAttributes(t["b.txt2"], FileAttributes.Hidden);
            EnumerationOptions[] all =
            [
                new(),
                new() { AttributesToSkip = 0 },
                new() { AttributesToSkip = FileAttributes.ReadOnly | FileAttributes.Directory },
                new() { BufferSize = 16_384, IgnoreInaccessible = false },
                new() { MatchCasing = MatchCasing.CaseInsensitive },
                new() { MatchCasing = MatchCasing.CaseSensitive },
                new() { MatchType = MatchType.Win32 },
                new() { RecurseSubdirectories = true, MaxRecursionDepth = 1 },
                new()
                {
                    RecurseSubdirectories = true,
                    ReturnSpecialDirectories = true,
                    AttributesToSkip = 0,
                },
            ];
            foreach (var o in all)
            {
                var name = Text.Of(
                    (
                        o.AttributesToSkip,
                        o.BufferSize,
                        o.IgnoreInaccessible,
                        o.MatchCasing,
                        o.MatchType,
                        o.RecurseSubdirectories,
                        o.MaxRecursionDepth,
                        o.ReturnSpecialDirectories
                    )
                );
                foreach (var pattern in new[] { "*", "*.*", "*.txt" })
                {
                    t.List(
                        () => Directory.GetFileSystemEntries(t.Root, pattern, o),
                        $"{pattern} with {name}"
                    );
                }
            }
        });

    [TestMethod]
    public void An_entry_tells_the_same_facts() =>
        Oracle.Compare(t =>
        {
            t.Make(Names);
            File.SetLastWriteTimeUtc(t["a.txt"], TimeTests.Past);
            File.SetAttributes(t["x"], FileAttributes.ReadOnly);
            t.List(() =>
                new FileSystemEnumerable<string>(
                    t["sub/.."],
                    Describe,
                    new() { RecurseSubdirectories = true, AttributesToSkip = 0 }
                )
            );
        });

    [TestMethod]
    public void An_entry_of_a_link_tells_the_same_facts() =>
        Oracle.CompareWithLinks(t =>
        {
            t.Make("file", "dir/x");
            File.CreateSymbolicLink(t["to-file"], "file");
            File.CreateSymbolicLink(t["dangling"], "missing");
            File.CreateSymbolicLink(t["loop"], "loop");
            Directory.CreateSymbolicLink(t["to-dir"], "dir");
            t.List(() =>
                new FileSystemEnumerable<string>(
                    t.Root,
                    Describe,
                    new() { RecurseSubdirectories = true }
                )
            );
            t.List(() =>
                Directory.GetFileSystemEntries(
                    t.Root,
                    "*",
                    new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint }
                )
            );
        });

    [TestMethod]
    public void Predicates_choose_entries_for_results_of_any_type() =>
        Oracle.Compare(t =>
        {
            t.Make(Names);
            var lengths = new FileSystemEnumerable<long>(
                t.Root,
                (ref entry) => entry.Length,
                new() { RecurseSubdirectories = true }
            )
            {
                ShouldIncludePredicate = (ref entry) => !entry.IsDirectory,
                ShouldRecursePredicate = (ref entry) => entry.FileName is not "er",
            };
            t.List(() => lengths);
            t.Step(() =>
                (lengths.ShouldIncludePredicate is null, lengths.ShouldRecursePredicate is null)
            );
            t.List(() =>
                new FileSystemEnumerable<(string, bool)>(t.Root, (ref entry) =>
                    (entry.FileName.ToString(), entry.IsDirectory)
                )
            );
            t.List(() =>
                new FileSystemEnumerable<FileAttributes>(t.Root, (ref entry) => entry.Attributes)
            );

            using var enumerator = lengths.GetEnumerator();
            t.Step(() => enumerator.MoveNext());
            t.Step(() => enumerator.Reset());
        });

    [TestMethod]
    public void A_large_directory_is_listed_whole_while_it_is_emptied() =>
        Oracle.Compare(t =>
        {
            t.Make([
                .. Enumerable.Range(0, 600).Select(number => $"dir/{number}-{new string('n', 60)}"),
            ]);
            t.List(() =>
                Directory
                    .EnumerateFiles(t["dir"])
                    .Select(path =>
                    {
                        File.Delete(path);
                        return path;
                    })
            );
        });

    [TestMethod]
    public void A_listing_that_has_not_been_read_yet_sees_later_changes() =>
        Oracle.Compare(t =>
        {
            t.Make("dir/early", "dir/gone", "doomed/x");
            var (listing, doomed) = (
                Directory.EnumerateFiles(t["dir"]),
                Directory.EnumerateFiles(t["doomed"])
            );
            t.Make("dir/late");
            File.Delete(t["dir/gone"]);
            t.Step(() => Directory.Delete(t["doomed"], recursive: true));
            t.List(() => listing);
            t.List(() => listing);
            t.List(() => doomed);
        });

    private static string Describe(ref FileSystemEntry entry) =>
        Text.Of(
            (
                entry.FileName.ToString(),
                entry.Directory.ToString(),
                entry.RootDirectory.ToString(),
                entry.OriginalRootDirectory.ToString(),
                entry.ToFullPath(),
                entry.ToSpecifiedFullPath(),
                entry.ToFileSystemInfo(),
                entry.Attributes,
                entry.IsDirectory,
                entry.IsHidden,
                entry.IsDirectory ? 0 : entry.Length,
                Creation(entry.CreationTimeUtc.UtcDateTime),
                entry.LastWriteTimeUtc.UtcDateTime,
                entry.LastAccessTimeUtc.UtcDateTime
            )
        );
}
