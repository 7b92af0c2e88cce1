namespace Notes;

/// <summary>The code under test: a folder of notes. It uses System.IO, and knows nothing of MockFs.</summary>
public sealed class Notebook(string folder)
{
    public string[] Titles() =>
        Directory.Exists(folder)
            ?
            [
                .. Directory
                    .GetFiles(folder, "*.md")
                    .Select(path => Path.GetFileNameWithoutExtension(path))
                    .Order(StringComparer.Ordinal),
            ]
            : [];

    public string Read(string title) => File.ReadAllText(PathOf(title));

    /// <summary>Writes beside the note first, so that a failure leaves the old text.</summary>
    public async Task SaveAsync(string title, string text)
    {
        Directory.CreateDirectory(folder);
        var draft = PathOf(title) + ".tmp";
        await File.WriteAllTextAsync(draft, text);
        File.Move(draft, PathOf(title), overwrite: true);
    }

    private string PathOf(string title) => Path.Join(folder, Path.GetFileName(title) + ".md");
}
