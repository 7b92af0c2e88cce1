namespace MockFs.Tests.Conformance;

/// <summary>Every other conformance test passes when the oracle sees nothing, so these show that it does see.</summary>
[TestClass]
public sealed class OracleTests
{
    private static string Side => Mock.Current is null ? "disk" : "mock";

    [TestMethod]
    public void A_different_result_is_noticed() =>
        Find(t => t.Step(() => Side)).ShouldContain("mock: Side -> mock");

    [TestMethod]
    public void A_different_exception_is_noticed() =>
        Find(t => t.Step(() => File.ReadAllText(t[Side])))
            .ShouldContain("FileNotFoundException 0x80070002");

    [TestMethod]
    public void A_different_tree_is_noticed() =>
        Find(t => File.WriteAllText(t["file"], Side)).ShouldContain("differs from the disk");

    [TestMethod]
    public void A_write_that_reaches_the_disk_is_noticed() =>
        Find(t => Mock.Bypass(() => t.Make("leak"))).ShouldContain("changed the real disk");

    [TestMethod]
    public void A_write_below_an_overlay_is_noticed() =>
        Find(
                t => Mock.Bypass(() => File.WriteAllText(t["file"], "FILE")),
                underlay: t => t.Make("file")
            )
            .ShouldContain("changed the real disk");

    private static string Find(Action<Trial> body, Action<Trial> underlay = null) =>
        Oracle.FindDifference(body, nameof(OracleTests), underlay).ShouldNotBeNull();
}
