namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class LimitTests
{
    [TestMethod]
    public void A_name_can_be_only_so_long() =>
        Oracle.Compare(t =>
        {
            t.Make("file");
            foreach (
                var name in new[]
                {
                    new string('n', 255),
                    new string('n', 256),
                    new string('é', 127),
                    new string('é', 128),
                }
            )
            {
                t.Case = $"{System.Text.Encoding.UTF8.GetByteCount(name)} bytes";
                t.Step(() => File.ReadAllText(t[name]));
                t.Step(() => File.ReadAllText(t[$"missing/{name}"]));
                t.Step(() => File.ReadAllText(t[$"{name}/x"]));
                t.Step(() => File.Copy(t["file"], t[name]));
                t.Step(() => File.Exists(t[name]));
                t.Step(() => File.Move(t["missing"], t[name], overwrite: true));
                t.Step(() => Directory.Move(t[name], t["missing/x"]));
                t.Step(() => Directory.Move(t[$"{name}/x"], t["missing/x"]));
                t.Step(() => Directory.Move(t["missing"], t[$"{name}/x"]));
                t.Step(() => File.Delete(t[name]));
                t.Step(() => Directory.CreateDirectory(t[name]));
                t.Step(() => Directory.Move(t[name], t[name + "x"]));
            }
        });

    [TestMethod]
    public void A_path_can_be_only_so_long() =>
        Oracle.Compare(t =>
        {
            foreach (var length in new[] { 259, 260, 1023, 1024, 4095, 4096, 40_000 })
            {
                var path = t.Root;
                while (length - path.Length > 200)
                {
                    path = Path.Join(path, new string('d', 150));
                }

                t.Step(() => Directory.CreateDirectory(path).Exists, $"parents for {length}");
                path = Path.Join(path, new string('f', length - path.Length - 1));
                t.Step(() => File.WriteAllText(path, "x"), $"write at {length}");
                t.Step(() => File.Exists(path), $"exists at {length}");
            }
        });

    [TestMethod]
    public void A_chain_of_links_can_be_only_so_long() =>
        Oracle.CompareWithLinks(t =>
        {
            t.Make("0");
            for (var length = 1; length <= 65; length++)
            {
                File.CreateSymbolicLink(t[$"{length}"], $"{length - 1}");
            }

            // Linux counts the links of a walk twice if it has to start again, which another process can cause at any time.
            foreach (
                var length in OperatingSystem.IsLinux()
                    ? new[] { 19, 41, 65 }
                    : [19, 32, 33, 63, 64]
            )
            {
                t.Step(() => File.ReadAllText(t[$"{length}"]));
            }

            foreach (var length in new[] { 39, 40, 41, 63, 64 })
            {
                t.Step(() => File.ResolveLinkTarget(t[$"{length}"], returnFinalTarget: true));
            }
        });

    [TestMethod]
    public void A_target_can_be_only_so_long() =>
        Oracle.CompareWithLinks(t =>
        {
            foreach (var length in new[] { 256, 1000, 4096 })
            {
                t.Step(() =>
                    File.CreateSymbolicLink(t[$"{length}"], new string('t', length)).LinkTarget
                );
                t.Step(() => File.ReadAllText(t[$"{length}"]));
            }
        });

    [TestMethod]
    public void A_sparse_file_reaches_beyond_4_GiB() =>
        Oracle.Compare(t =>
        {
            var stream = t.Hold(new FileStream(t["sparse"], FileMode.CreateNew));
            var buffer = new byte[12];
            t.Step(() => stream.Seek((1L << 32) - 2, SeekOrigin.Begin));
            t.Step(() => stream.Write("across"u8));
            t.Step(() => stream.SetLength(5L << 30));
            t.Step(() =>
                (RandomAccess.Read(stream.SafeFileHandle, buffer, (1L << 32) - 5), buffer)
            );
            t.Step(() => RandomAccess.Write(stream.SafeFileHandle, "end"u8, 6L << 30));
            t.Step(() => new FileInfo(t["sparse"]).Length);
            stream.Dispose();
            t.Step(() => File.ReadAllBytes(t["sparse"]));
        });
}
