namespace MockFs.Tests.Docs;

/// <summary>The examples of crashes, sweeps and drives. The sandbox gives their relative paths a unique start.</summary>
[TestClass]
public sealed class FailureExamples : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [TestMethod]
    public void A_safe_save()
    {
        using var fs = Mock.Install(new() { ["app.json"] = "old" }, new() { Crashable = true });

        using (var stream = File.Create("app.tmp"))
        {
            stream.Write("new"u8);
            stream.Flush(flushToDisk: true);
        }

        File.Move("app.tmp", "app.json", overwrite: true);

        fs.CheckCrashes(_ => File.ReadAllText("app.json").ShouldBeOneOf("old", "new"))
            .IsComplete.ShouldBeTrue();
    }

    [TestMethod]
    public void A_sweep()
    {
        using var fs = Mock.Install(new() { ["app.json"] = "old" });

        var result = fs.CheckFailures(
            () =>
            {
                File.WriteAllText("app.tmp", "new");
                File.Move("app.tmp", "app.json", overwrite: true);
            },
            failure =>
                File.ReadAllText("app.json").ShouldBe(failure.Exception is null ? "new" : "old"),
            new() { Operations = FileOperation.Open | FileOperation.Write }
        );

        (result.IsComplete, result.Runs).ShouldBe((true, 4));
    }

    [TestMethod]
    public void A_race()
    {
        using var fs = Mock.Install(new() { ["cache.bin"] = "x" });
        using var race = fs.Before(FileOperation.Open, "cache.bin", File.Delete);

        File.Exists("cache.bin").ShouldBeTrue();
        Should.Throw<FileNotFoundException>(() => File.ReadAllText("cache.bin"));
    }

    [TestMethod]
    public void A_drive()
    {
        using var fs = Mock.Install(new() { ["usb"] = Mock.Drive() with { Capacity = 1000 } });

        Should.Throw<IOException>(() => File.WriteAllBytes("usb/large", new byte[2000]));
        File.WriteAllBytes("large", new byte[2000]);
    }
}
