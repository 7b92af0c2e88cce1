using MockFs.Suite;

namespace MockFs.Tests.Suite;

[TestClass]
[DoNotParallelize]
public sealed class ReportTests : UnderOverlay
{
    [TestMethod]
    public void It_lists_what_is_in_memory_what_was_deleted_and_what_was_refused()
    {
        var report = ReportSince(DateTime.UtcNow.AddMinutes(-1));
        File.AppendAllText(Real.Write("changed", "a"), "b");
        File.ReadAllText(Real.Write("read", ""));
        File.Delete(Real.Write("deleted", ""));
        File.Delete(Real.Write("gone", ""));
        Really(() => File.Delete(Real["gone"]));
        Directory.CreateDirectory(Real["made"]);
        File.WriteAllText(Real["made/twice"], "ours");
        Real.Write("made/twice", "theirs");
        var refusal = Should.Throw<RealDiskException>(() => File.Exists(Real["made/twice"]));

        var text = report.Describe();

        text.ShouldContain(
            $"Still in memory: 3\n  {Real["changed"]} (2 bytes)\n  {Real["made/"]}\n  {Real["made/twice"]} (4 bytes)\n"
        );
        text.ShouldContain(
            $"still on the disk: 1\n  {Real["deleted"]} (appeared during this run)\n"
        );
        text.ShouldContain($"\n  {refusal.Message}\n");
    }

    [TestMethod]
    public void It_warns_only_of_deleted_entries_that_appeared_during_the_run()
    {
        File.Delete(Real.Write("report", ""));

        ReportSince(DateTime.UtcNow.AddMinutes(1)).FindWarning().ShouldBeNull();
        ReportSince(DateTime.UtcNow.AddMinutes(-1))
            .FindWarning()
            .ShouldContain($": '{Real["report"]}'. ");
    }

    private Report ReportSince(DateTime start) =>
        new(DiskMode.Overlay, Suite.Overlay, path: null, start);
}
