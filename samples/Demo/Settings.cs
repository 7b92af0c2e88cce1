using System.Text;

namespace Demo;

/// <summary>Two ways to save a file. Neither knows of MockFs.</summary>
internal static class Settings
{
    public static void SaveUnsafely(string path, string text)
    {
        File.WriteAllText($"{path}.tmp", text);
        File.Move($"{path}.tmp", path, overwrite: true);
    }

    public static void Save(string path, string text)
    {
        using (var stream = File.Create($"{path}.tmp"))
        {
            stream.Write(Encoding.UTF8.GetBytes(text));
            stream.Flush(flushToDisk: true);
        }

        File.Move($"{path}.tmp", path, overwrite: true);
    }
}
