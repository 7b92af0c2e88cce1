namespace MockFs.Storage;

/// <summary>An operation that is about to be made.</summary>
/// <param name="Operation">Its kind.</param>
/// <param name="Path">Its full path.</param>
/// <param name="Destination">Where a move is to go.</param>
/// <param name="HalfWayAt">For a write of more than one block, how many bytes it stores if the disk fills up half way. Otherwise 0.</param>
internal readonly record struct Request(
    FileOperation Operation,
    string Path,
    string? Destination,
    long HalfWayAt
);

/// <summary>Hears of each operation, with the volume's lock held.</summary>
internal interface IObserver
{
    /// <summary>Returns the error that the operation is to fail with, if any. It may throw instead, and may let go of the lock meanwhile.</summary>
    Error Before(Request request);

    void After(FileOperation operation, string path, string? destination, Error result);
}
