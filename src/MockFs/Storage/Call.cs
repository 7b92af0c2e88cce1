namespace MockFs.Storage;

/// <summary>An operation that is about to be made.</summary>
/// <param name="Operation">Its kind.</param>
/// <param name="Path">Its full path.</param>
/// <param name="Destination">Where a move is to go.</param>
/// <param name="CutAt">For a write of more than one block, how many bytes it stores if the disk fills up half way. Otherwise 0.</param>
internal readonly record struct Request(
    FileOperation Operation,
    string Path,
    string? Destination,
    long CutAt
);

/// <summary>Hears of each operation, with the volume's lock held.</summary>
internal interface IObserver
{
    /// <summary>Returns the error that the operation is to fail with, if any. It may throw instead, and may let go of the lock meanwhile.</summary>
    Error Before(Request request);

    void After(FileOperation operation, string path, string? destination, Error result);
}

/// <summary>
/// One operation in progress, and the one point that all pass: it holds the volume's lock, and tells the
/// <see cref="IObserver"/> if there is one. Use it as <c>return call.Refusal ?? call.End(...)</c>.
/// </summary>
internal readonly ref struct Call
{
    /// <summary>These need no step in the history, which would have to search every mapped view. An open that changes something begins its own.</summary>
    private const FileOperation ChangeNothing =
        FileOperation.Open | FileOperation.Read | FileOperation.List | FileOperation.GetMetadata;

    private readonly Volume volume;
    private readonly FileOperation operation;
    private readonly string? path;
    private readonly string? destination;

    public Call(
        Volume volume,
        FileOperation operation,
        scoped ReadOnlySpan<char> path,
        scoped ReadOnlySpan<char> destination = default,
        OpenFile? file = null,
        long cutAt = 0
    )
    {
        this.volume = volume;
        this.operation = operation;
        volume.Gate.Enter();
        Refusal = file is not null && volume.IsEjected(file) ? Error.DeviceFailure : null;
        if (volume.Observer is not { } observer || operation == 0)
        {
            BeginStep();
            return;
        }

        try
        {
            this.path = file?.Path ?? volume.Qualify(path);
            this.destination = destination.IsEmpty ? null : volume.Qualify(destination);
            var error = Refusal
                ?? observer.Before(new(operation, this.path, this.destination, cutAt));
            BeginStep();
            if (error != Error.None)
            {
                IsCutShort = (error & Error.HalfWay) != 0;
                Refusal = End((error & ~Error.HalfWay) | Error.Injected);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The error that a test asked for in place of the operation.</summary>
    public Error? Refusal { get; }

    /// <summary>Whether the refused write is to store its first part.</summary>
    public bool IsCutShort { get; }

    public Error End(Error result)
    {
        if (path is not null)
        {
            volume.Observer?.After(operation, path, destination, result);
        }

        return result;
    }

    public void Dispose() => volume.Gate.Exit();

    private void BeginStep()
    {
        if ((operation & ~ChangeNothing) != 0)
        {
            volume.History?.BeginStep();
        }
    }
}
