namespace MockFs.OnDisk;

/// <summary>
/// Gives signs of life on the process's notes, which cover the changes that MockFs does not see, such as a child's. Its thread
/// runs only while there is a note.
/// </summary>
internal static class Pulse
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);
    private static readonly List<NoteFile> Notes = [];
    private static bool isRunning;

    public static void Add(NoteFile note)
    {
        lock (Notes)
        {
            Notes.Add(note);
            if (!isRunning)
            {
                isRunning = true;
                new Thread(Run) { IsBackground = true, Name = "MockFs pulse" }.UnsafeStart();
            }
        }
    }

    public static void Remove(NoteFile note)
    {
        lock (Notes)
        {
            Notes.Remove(note);
        }
    }

    private static void Run()
    {
        while (true)
        {
            Thread.Sleep(Interval);
            NoteFile[] open;
            lock (Notes)
            {
                open = [.. Notes];
                isRunning = open.Length > 0;
            }

            if (open.Length == 0)
            {
                return;
            }

            Array.ForEach(open, note => note.Touch());
        }
    }
}
