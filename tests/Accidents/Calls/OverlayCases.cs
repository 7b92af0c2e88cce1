namespace Accidents;

/// <summary>The suite's overlay and its settings. A case with no mode is run by .build/Accidents/OverlayChecks.cs.</summary>
internal static class OverlayCases
{
    [Case("Overlay")]
    public static void The_project_sets_the_capacity() =>
        new DriveInfo("/").TotalSize.ShouldBe(8_000_000_000);

    [Case("Overlay")]
    public static void Reading_keeps_nothing_on_the_heap()
    {
        var files = Enumerable
            .Range(0, 60)
            .Select(index => Real.Write($"{index}", new string('x', 1 << 20)))
            .ToList();
        var before = GC.GetTotalMemory(forceFullCollection: true);

        files.ForEach(file => File.ReadAllBytes(file).Length.ShouldBe(1 << 20));

        (GC.GetTotalMemory(forceFullCollection: true) - before).ShouldBeLessThan(1 << 20);
    }

    [Case]
    public static void Fills_a_thousand_bytes()
    {
        File.WriteAllBytes("fits", new byte[1000]);
        Should.Throw<IOException>(() => File.WriteAllBytes("too much", [1]));
    }

    [Case]
    public static void Deletes_what_a_child_wrote()
    {
        Real.Run(new("sh", ["-c", "touch result"]));
        File.Delete("result");
        File.Delete("fixture");
        File.WriteAllText("left", "abc");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => File.WriteAllText("late", "");
    }

    [Case]
    public static void Is_refused() =>
        Should.Throw<RealDiskException>(() => File.WriteAllText("refused", ""));

    [Case]
    public static void Uses_a_file_of_its_other_group()
    {
        File.ReadAllText("shared").ShouldBe("real");
        File.AppendAllText("shared", "!");
        (File.ReadAllText("shared"), Real.Read("shared")).ShouldBe(("real!", "real"));
    }
}
