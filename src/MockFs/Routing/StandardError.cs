namespace MockFs.Routing;

/// <summary>The process's own standard error, for what no caller can be told. A test may have replaced <see cref="Console.Error"/>.</summary>
internal static class StandardError
{
    public static void Say(string message)
    {
        using var error = new StreamWriter(Console.OpenStandardError());
        error.WriteLine(message);
    }
}
