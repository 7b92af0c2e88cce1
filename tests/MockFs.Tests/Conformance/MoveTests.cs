namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class MoveTests
{
    private static readonly string[] Kinds =
    [
        "file",
        "other",
        "file/",
        "empty",
        "full",
        "full/",
        "full/x",
        "missing",
        "missing/",
        "missing/x",
        "file/x",
    ];

    [TestMethod]
    public void File_Move_between_every_two_kinds_of_path() =>
        Oracle.Compare(t => ForEachPair(t, "File.Move overwrite:False", File.Move));

    [TestMethod]
    public void File_Move_with_overwrite_between_every_two_kinds_of_path() =>
        Oracle.Compare(t =>
            ForEachPair(t, "File.Move overwrite:True", (from, to) =>
                File.Move(from, to, overwrite: true)
            )
        );

    [TestMethod]
    public void File_Copy_between_every_two_kinds_of_path() =>
        Oracle.Compare(t => ForEachPair(t, "File.Copy overwrite:False", File.Copy));

    [TestMethod]
    public void File_Copy_with_overwrite_between_every_two_kinds_of_path() =>
        Oracle.Compare(t =>
            ForEachPair(t, "File.Copy overwrite:True", (from, to) =>
                File.Copy(from, to, overwrite: true)
            )
        );

    [TestMethod]
    public void File_Replace_between_every_two_kinds_of_path() =>
        Oracle.Compare(t =>
            ForEachPair(t, "File.Replace", (from, to) => File.Replace(from, to, null))
        );

    [TestMethod]
    public void Directory_Move_between_every_two_kinds_of_path() =>
        Oracle.Compare(t => ForEachPair(t, "Directory.Move", Directory.Move));

    [TestMethod]
    public void File_Replace_keeps_a_backup_at_every_kind_of_path() =>
        Oracle.Compare(t =>
        {
            foreach (var (backup, index) in Kinds.Select((kind, index) => (kind, index)))
            {
                MakeKinds(t, index);
                t.Case = Situation.Of(
                    t[$"{index}/file"],
                    t[$"{index}/other"],
                    t[$"{index}/{backup}"]
                );
                t.Step(
                    () =>
                        File.Replace(
                            t[$"{index}/file"],
                            t[$"{index}/other"],
                            t[$"{index}/{backup}"],
                            ignoreMetadataErrors: true
                        ),
                    $"File.Replace with backup {backup}"
                );
            }
        });

    [TestMethod]
    public void A_rename_can_change_only_the_letter_case() =>
        Oracle.Compare(t =>
        {
            t.Make("file", "dir/x");
            t.Step(() => File.Move(t["file"], t["FILE"]));
            t.Step(() => Directory.Move(t["dir"], t["DIR"]));
            t.Step(() =>
                (
                    File.Exists(t["file"]),
                    File.Exists(t["FILE"]),
                    File.Exists(t["dir/x"]),
                    File.Exists(t["DIR/x"])
                )
            );
        });

    [TestMethod]
    public void A_read_only_file_is_moved_copied_replaced_and_deleted() =>
        Oracle.Compare(t =>
        {
            t.Make("locked", "a", "b");
            File.SetAttributes(t["locked"], FileAttributes.ReadOnly);
            t.Step(() => File.Move(t["locked"], t["moved"]));
            t.Step(() => File.Copy(t["moved"], t["copy"]));
            t.Step(() => File.GetAttributes(t["copy"]));
            t.Step(() => File.Copy(t["a"], t["copy"], overwrite: true));
            t.Step(() => File.Move(t["a"], t["copy"], overwrite: true));
            t.Step(() => File.Replace(t["b"], t["moved"], t["backup"]));
            t.Step(() => File.Delete(t["backup"]));
        });

    [TestMethod]
    public void A_renamed_directory_takes_its_children_along() =>
        Oracle.Compare(t =>
        {
            t.Make("old/sub/child");
            t.Step(() => Directory.Move(t["old"], t["new"]));
            t.Step(() => File.ReadAllText(t["new/sub/child"]));
            t.Step(() => File.ReadAllText(t["old/sub/child"]));
            t.Step(() => Directory.Move(t["new"], t["new/inside"]));
            t.Step(() => Directory.Move(t["new"], t["new/sub/inside"]));
            t.Step(() => Directory.Move(t["new/sub"], t["new"]));
        });

    [TestMethod]
    public void A_copy_is_independent_of_its_source() =>
        Oracle.Compare(t =>
        {
            File.WriteAllBytes(
                t["source"],
                [.. Enumerable.Range(0, 200_000).Select(number => (byte)(number % 251))]
            );
            t.Step(() => File.Copy(t["source"], t["copy"]));
            RandomAccess.Write(
                t.Hold(File.OpenHandle(t["source"], access: FileAccess.Write)),
                "source"u8,
                70_000
            );
            RandomAccess.Write(
                t.Hold(File.OpenHandle(t["copy"], access: FileAccess.Write)),
                "copy"u8,
                70_002
            );
        });

    private static void ForEachPair(Trial t, string name, Action<string, string> call)
    {
        foreach (
            var (from, to, index) in Kinds
                .SelectMany(_ => Kinds, (from, to) => (from, to))
                .Select((pair, index) => (pair.from, pair.to, index))
        )
        {
            MakeKinds(t, index);
            t.Case = Situation.Of(t[$"{index}/{from}"], t[$"{index}/{to}"]);
            t.Step(() => call(t[$"{index}/{from}"], t[$"{index}/{to}"]), $"{name} {from} to {to}");
        }
    }

    private static void MakeKinds(Trial t, int folder) =>
        t.Make($"{folder}/file", $"{folder}/other", $"{folder}/empty/", $"{folder}/full/x");
}
