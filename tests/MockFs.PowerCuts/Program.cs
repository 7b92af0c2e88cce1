using MockFs.PowerCuts;

if (args is ["child", var way])
{
    Kills.BeChild(way);
    return 0;
}

var home = Directory.CreateTempSubdirectory("mockfs-cuts-").FullName;
var score = new Score();
var sequences = int.Parse(Environment.GetEnvironmentVariable("MOCKFS_SEQUENCES") ?? "15", null);
foreach (var fileSystem in FileSystem.All)
{
    if (Image.FindObstacle(fileSystem, home) is { } obstacle)
    {
        Console.WriteLine($"Skipped the power cuts on {fileSystem.Name}: {obstacle}");
        continue;
    }

    using var image = new Image(fileSystem, home);
    new Cuts(image, score).Run(sequences);
}

new Kills(home, score).Run();
Directory.Delete(home, recursive: true);
return score.Report();
