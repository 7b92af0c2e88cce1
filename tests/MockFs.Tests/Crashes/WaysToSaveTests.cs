namespace MockFs.Tests.Crashes;

[TestClass]
public class WaysToSaveTests
{
    // Three sectors each.
    private static readonly byte[] Old = [.. Enumerable.Repeat((byte)'o', 10_000)];
    private static readonly byte[] New = [.. Enumerable.Repeat((byte)'n', 10_000)];

    private static readonly WaysToSave Ways = new(New, pause: () => { });

    public static IEnumerable<(string Way, CrashKind Kind, bool IsSafe)> Cases =>
        Ways.All.SelectMany(way =>
            new[]
            {
                (way.Name, CrashKind.Kill, way.IsSafeFromKills),
                (way.Name, CrashKind.PowerLoss, way.IsSafeFromPowerLoss),
            }
        );

    [TestMethod]
    [DynamicData(nameof(Cases))]
    public void Each_way_gets_its_verdict(string way, CrashKind kind, bool isSafe)
    {
        using var box = new Sandbox(new() { ["file"] = Old }, new() { Crashable = true });
        Ways.Save(way);
        box.Fs.ReadAllBytes("file").ShouldBe(New);

        if (isSafe)
        {
            var result = Check();
            (result.IsComplete, result.Runs >= 2).ShouldBe((true, true));
        }
        else
        {
            Should
                .Throw<MockCheckException>(Check)
                .InnerException.ShouldBeOfType<ShouldAssertException>();
        }

        MockCheck Check() =>
            box.Fs.CheckCrashes(_ => IsOldOrNew().ShouldBeTrue(), new() { Kind = kind });
    }

    private static bool IsOldOrNew()
    {
        var bytes = File.Exists("file") ? File.ReadAllBytes("file") : [];
        return bytes.SequenceEqual(Old) || bytes.SequenceEqual(New);
    }
}
