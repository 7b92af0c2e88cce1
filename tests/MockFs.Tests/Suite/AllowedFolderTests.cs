using MockFs.Suite;

namespace MockFs.Tests.Suite;

/// <summary>A folder of a <c>MockFsAllow</c> item, at its border with the rest.</summary>
[TestClass]
[DoNotParallelize]
public sealed class AllowedFolderTests
{
    [TestMethod]
    [DataRow("Overlay")]
    [DataRow("Guarded")]
    public void It_can_be_made_though_its_parent_is_missing(string mode)
    {
        using var real = new RealFolder();
        using var suite = new WholeSuite(Enum.Parse<DiskMode>(mode), real["out/deep/allowed"]);

        Directory.CreateDirectory(real["out/deep/allowed"]);
        File.WriteAllText(real["out/deep/allowed/report"], "real");
        try
        {
            File.WriteAllText(real["out/other"], "");
        }
        catch (RealDiskException) when (mode == "Guarded")
        {
            // Its parent has not become real for anything else.
        }

        (real.Read("out/deep/allowed/report"), real.Has("out/other")).ShouldBe(("real", false));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void A_link_out_of_it_shows_the_tests_changes()
    {
        using var real = new RealFolder();
        var file = real.Write("data/file", "real");
        real.Write("allowed/own", "own");
        using var suite = new WholeSuite(DiskMode.Overlay, real["allowed"]);
        Directory.CreateSymbolicLink(real["allowed/link"], real["data"]);
        File.ReadAllText(real["allowed/link/file"]).ShouldBe("real");

        File.WriteAllText(file, "changed");
        File.WriteAllText(real["data/new"], "");

        File.ReadAllText(real["allowed/link/file"]).ShouldBe("changed");
        Listing(real["allowed/link"]).ShouldBe(["file", "new"]);
        File.Delete(file);
        (File.Exists(real["allowed/link/file"]), real.Read("data/file")).ShouldBe((false, "real"));
    }
}
