using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Demo;

/// <summary>Ordinary code, which knows nothing of MockFs.</summary>
internal static class LogRotator
{
    /// <summary>Compresses and empties each log that the config names, then counts the rotation in the config.</summary>
    public static void Rotate(string configPath)
    {
        var config = JsonNode.Parse(File.ReadAllText(configPath))!;
        var rotation = (int)config["rotations"]! + 1;

        foreach (var log in Directory.GetFiles((string)config["logs"]!, "*.log"))
        {
            using var input = new FileStream(log, FileMode.Open);
            using var output = new GZipStream(
                File.Create($"{log}.{rotation}.gz"),
                CompressionLevel.Optimal
            );
            input.CopyTo(output);
            input.SetLength(0);
        }

        config["rotations"] = rotation;
        File.WriteAllText(configPath + ".new", config.ToJsonString());
        File.Replace(configPath + ".new", configPath, configPath + ".bak");
    }
}
