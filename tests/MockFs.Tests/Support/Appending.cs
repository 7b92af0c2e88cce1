namespace MockFs.Tests.Support;

internal static class Appending
{
    /// <summary>Appends in one write, as <c>File.AppendAllBytes</c> does, which .NET 8 lacks.</summary>
    public static void Bytes(string path, byte[] bytes)
    {
        using var handle = File.OpenHandle(path, FileMode.Append, FileAccess.Write);
        RandomAccess.Write(handle, bytes, RandomAccess.GetLength(handle));
    }
}
