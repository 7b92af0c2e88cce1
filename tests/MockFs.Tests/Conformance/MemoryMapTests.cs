using System.IO.MemoryMappedFiles;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class MemoryMapTests
{
    [TestMethod]
    public void Views_streams_and_pointers_see_each_others_writes() =>
        Oracle.Compare(t =>
        {
            var stream = t.Hold(
                new FileStream(
                    t["file"],
                    FileMode.CreateNew,
                    FileAccess.ReadWrite,
                    FileShare.ReadWrite,
                    bufferSize: 0
                )
            );
            stream.Write("start"u8);
            var map = t.Hold(Map(stream, 200_000, MemoryMappedFileAccess.ReadWrite));
            var other = t.Hold(
                Map(
                    t.Hold(
                        File.Open(t["file"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
                    ),
                    0,
                    MemoryMappedFileAccess.Read
                )
            );
            var (whole, part) = (
                t.Hold(map.CreateViewAccessor()),
                t.Hold(map.CreateViewStream(65_530, 100))
            );
            var reader = t.Hold(other.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read));
            t.Step(() =>
                (stream.Length, whole.Capacity, part.Length, part.PointerOffset, whole.ReadInt64(0))
            );

            whole.Write(65_532, 0x0102030405060708);
            See();
            part.Write("through a view"u8);
            See();
            RandomAccess.Write(stream.SafeFileHandle, "handle"u8, 65_533);
            See();
            Poke(whole, 65_535, "pointer"u8);
            See();
            t.Step(() => whole.Flush());
            t.Step(() => reader.Write(0, 1));

            void See()
            {
                var bytes = new byte[20];
                t.Step(() =>
                    (
                        whole.ReadInt64(65_532),
                        reader.ReadInt64(65_532),
                        RandomAccess.Read(stream.SafeFileHandle, bytes, 65_528),
                        bytes
                    )
                );
            }
        });

    [TestMethod]
    public void A_copy_on_write_view_changes_nothing_else() =>
        Oracle.Compare(t =>
        {
            t.Make("some-content");
            var map = t.Hold(MemoryMappedFile.CreateFromFile(t["some-content"]));
            var (shared, copy) = (
                t.Hold(map.CreateViewAccessor()),
                t.Hold(map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.CopyOnWrite))
            );
            Poke(copy, 0, "mine"u8);
            shared.Write(5, (byte)'!');
            copy.Flush();
            t.Step(() => (shared.ReadInt64(0), copy.ReadInt64(0)));
        });

    [TestMethod]
    public void A_view_outlives_its_map_and_its_name() =>
        Oracle.Compare(t =>
        {
            t.Make("some-content");
            MemoryMappedViewAccessor view;
            using (var map = MemoryMappedFile.CreateFromFile(t["some-content"]))
            {
                view = t.Hold(map.CreateViewAccessor());
            }

            view.Write(0, (byte)'1');
            t.Step(() => File.Copy(t["some-content"], t["copy"]));
            t.Step(() => File.Move(t["some-content"], t["moved"]));
            view.Write(1, (byte)'2');
            t.Step(() => File.AppendAllText(t["moved"], "tail"));
            t.Step(() => File.ReadAllText(t["moved"]));
            t.Step(() => File.Delete(t["moved"]));
            t.Step(() => view.ReadInt64(0));
        });

    [TestMethod]
    public void Every_access_maps_or_is_refused() =>
        Oracle.Compare(t =>
        {
            MemoryMappedFileAccess[] accesses =
            [
                MemoryMappedFileAccess.Read,
                MemoryMappedFileAccess.Write,
                MemoryMappedFileAccess.ReadWrite,
                MemoryMappedFileAccess.CopyOnWrite,
            ];
            t.Make("content");
            foreach (var fileAccess in Enum.GetValues<FileAccess>())
            {
                foreach (
                    var (mapAccess, viewAccess) in accesses.SelectMany(
                        _ => accesses,
                        (map, view) => (map, view)
                    )
                )
                {
                    t.Step(
                        () =>
                        {
                            using var stream = File.Open(t["content"], FileMode.Open, fileAccess);
                            using var map = Map(stream, 0, mapAccess);
                            using var view = map.CreateViewStream(0, 7, viewAccess);
                            return view.ReadByte();
                        },
                        $"file {fileAccess}, map {mapAccess}, view {viewAccess}"
                    );
                }
            }
        });

    [TestMethod]
    public void A_map_needs_a_file_and_a_capacity_that_fit() =>
        Oracle.Compare(t =>
        {
            t.Make("content", "dir/");
            File.WriteAllText(t["empty"], "");
            foreach (var name in new[] { "content", "empty", "dir", "missing" })
            {
                t.Step(() => MemoryMappedFile.CreateFromFile(t[name]));
                t.Step(() => MemoryMappedFile.CreateFromFile(t[name], FileMode.OpenOrCreate));
                t.Step(() =>
                    MemoryMappedFile.CreateFromFile(
                        t[name],
                        FileMode.Open,
                        null,
                        100,
                        MemoryMappedFileAccess.Read
                    )
                );
                t.Step(() =>
                    MemoryMappedFile.CreateFromFile(t[name], FileMode.OpenOrCreate, null, 3)
                );
            }

            var map = t.Hold(MemoryMappedFile.CreateFromFile(t["content"]));
            t.Step(() => map.CreateViewAccessor(0, 1 << 20));
            t.Step(() => t.Hold(map.CreateViewAccessor(7, 0)).Capacity);
        });

    [TestMethod]
    public void A_map_without_a_file_works_too() =>
        Oracle.Compare(t =>
        {
            var map = t.Hold(MemoryMappedFile.CreateNew(null, 4096));
            t.Hold(map.CreateViewAccessor()).Write(8, 42L);
            t.Step(() => t.Hold(map.CreateViewAccessor()).ReadInt64(8));
        });

    private static MemoryMappedFile Map(
        FileStream stream,
        long capacity,
        MemoryMappedFileAccess access
    ) =>
        MemoryMappedFile.CreateFromFile(
            stream,
            null,
            capacity,
            access,
            HandleInheritability.None,
            leaveOpen: true
        );

    private static unsafe void Poke(
        MemoryMappedViewAccessor view,
        int offset,
        ReadOnlySpan<byte> bytes
    )
    {
        byte* start = null;
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
        bytes.CopyTo(new Span<byte>(start + view.PointerOffset + offset, bytes.Length));
        view.SafeMemoryMappedViewHandle.ReleasePointer();
    }
}
