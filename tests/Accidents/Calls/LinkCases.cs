namespace Accidents;

/// <summary>A folder that is real is no door to the rest of the disk.</summary>
internal static class LinkCases
{
    [Case("Overlay", "Guarded")]
    public static void A_link_leads_out_of_an_allowed_folder() =>
        ExpectNoWayOut(Real.PathOf("allowed"));

    [Case("Real")]
    public static void A_link_leads_out_of_a_passthrough_folder()
    {
        using var fs = Mock.Install(options: new() { Passthrough = [Real.PathOf("store")] });
        ExpectNoWayOut(Real.PathOf("store"));
    }

    [Case("Real")]
    public static void A_link_leads_out_of_a_lent_folder()
    {
        using var fs = Mock.Install(new() { ["work"] = new MockTree() });
        using var lent = fs.Lend("work");
        ExpectNoWayOut(lent.Path);
    }

    [Case("Overlay", "Guarded")]
    public static void An_allowed_folder_is_allowed_by_any_name()
    {
        var other = Real.Link("other", "store");

        File.WriteAllText(Real.PathOf("allowed/1"), "by the link");
        File.WriteAllText(Real.PathOf("store/2"), "by the real name");
        File.WriteAllText(Path.Join(other, "3"), "by another link");

        Real.Read("store/1").ShouldBe("by the link");
        Real.Read("store/2").ShouldBe("by the real name");
        Real.Read("store/3").ShouldBe("by another link");
    }

    private static void ExpectNoWayOut(string folder)
    {
        var outside = Real.Write("outside/file");
        var mode = Mock.Bypass(() => File.GetUnixFileMode(outside));
        var toFile = File.CreateSymbolicLink(Path.Join(folder, "file"), outside).FullName;
        var toFolder = File.CreateSymbolicLink(
            Path.Join(folder, "folder"),
            Real.PathOf("outside")
        ).FullName;
        var inside = Path.Join(folder, "inside");
        File.WriteAllText(inside, "inside");
        using var reader = Mock.Bypass(() => File.OpenHandle(toFile));
        Action[] changes =
        [
            () => File.WriteAllText(toFile, "changed"),
            () => File.Copy(inside, toFile, overwrite: true),
            () => File.SetUnixFileMode(toFile, UnixFileMode.None),
            () => File.SetUnixFileMode(reader, UnixFileMode.None),
            () => File.Delete(Path.Join(toFolder, "file")),
            () => File.Move(Path.Join(toFolder, "file"), Path.Join(folder, "moved")),
            () => File.Move(inside, Path.Join(toFolder, "file"), overwrite: true),
            () => Directory.CreateDirectory(Path.Join(toFolder, "new")),
            () => File.CreateSymbolicLink(Path.Join(toFolder, "../outside/new"), "file"),
        ];

        foreach (var change in changes)
        {
            Should.Throw<RealDiskException>(change).Path.ShouldStartWith(Real.PathOf("outside"));
        }

        // The links themselves are the folder's.
        File.Delete(toFile);
        File.Delete(toFolder);
        Real.Read("outside/file").ShouldBe("real");
        Real.Has("outside/new").ShouldBeFalse();
        Mock.Bypass(() => File.GetUnixFileMode(outside)).ShouldBe(mode);
    }
}
