namespace MockFs.Storage;

/// <summary>Hears of each operation, with the volume's lock held.</summary>
internal interface IObserver
{
    /// <summary>Returns the error that the operation is to fail with, if any. It may throw instead, and may let go of the lock meanwhile.</summary>
    Error Before(FileOperation operation, string path, string? destination);

    void After(FileOperation operation, string path, string? destination, Error result);
}

/// <summary>
/// One operation in progress, and the one point that all pass: it holds the volume's lock, and tells the
/// <see cref="IObserver"/> if there is one. Use it as <c>return call.Refusal ?? call.End(...)</c>.
/// </summary>
internal readonly ref struct Call
{
    private readonly Volume volume;
    private readonly FileOperation operation;
    private readonly string? path;
    private readonly string? destination;

    public Call(
        Volume volume,
        FileOperation operation,
        scoped ReadOnlySpan<char> path,
        scoped ReadOnlySpan<char> destination = default,
        OpenFile? file = null
    )
    {
        this.volume = volume;
        this.operation = operation;
        volume.Gate.Enter();
        if (volume.Observer is not { } observer || operation == 0)
        {
            volume.History?.BeginStep();
            return;
        }

        try
        {
            this.path = file?.Path ?? volume.Qualify(path);
            this.destination = destination.IsEmpty ? null : volume.Qualify(destination);
            var error = observer.Before(operation, this.path, this.destination);
            volume.History?.BeginStep();
            if (error != Error.None)
            {
                Refusal = End(error | Error.Injected);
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

    public Error End(Error result)
    {
        if (path is not null)
        {
            volume.Observer?.After(operation, path, destination, result);
        }

        return result;
    }

    public void Dispose() => volume.Gate.Exit();
}
