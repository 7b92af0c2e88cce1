namespace Notes.Tests;

/// <summary>Makes a mocked and an unmocked test overlap: neither reads until both have written, nor leaves until both have read.</summary>
internal static class Meeting
{
    private static readonly string Note = Scratch.Folder + ".md";
    private static readonly Barrier Both = new(2);

    /// <summary>Writes the text to the path that the other test also writes, and returns what is there afterwards.</summary>
    public static string WriteAndReadBack(string text)
    {
        File.WriteAllText(Note, text);
        try
        {
            WaitForTheOther();
            var found = File.ReadAllText(Note);
            WaitForTheOther();
            return found;
        }
        finally
        {
            File.Delete(Note);
        }
    }

    private static void WaitForTheOther()
    {
        if (!Both.SignalAndWait(TimeSpan.FromSeconds(30)))
        {
            throw new TimeoutException(
                "The mocked and the unmocked test must be run together, in parallel."
            );
        }
    }
}
