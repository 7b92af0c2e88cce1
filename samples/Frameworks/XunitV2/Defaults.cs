using Notes.Tests;

[assembly: UseMockFs(Config = nameof(Defaults.Files), From = typeof(Defaults))]

namespace Notes.Tests;

internal static class Defaults
{
    public static MockTree Files => new() { ["notes/todo.md"] = "Buy milk" };
}
