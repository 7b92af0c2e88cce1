namespace MockFs.Storage;

/// <summary>
/// One operation in progress. Each operation of a <see cref="Volume"/> begins with one: it takes the volume's
/// lock, and asks the <see cref="IObserver"/> whether the operation is to fail. Use it as <c>return
/// call.Refusal ?? call.End(...)</c>.
/// </summary>
internal readonly ref struct Call
{
    /// <summary>
    /// These begin no step in the history, since a step must search every mapped view for changes. An open
    /// that creates or truncates begins its own.
    /// </summary>
    private const FileOperation ChangeNothing =
        FileOperation.Open | FileOperation.Read | FileOperation.List | FileOperation.GetMetadata;

    /// <summary>As an operation: the call is only a part of another, so the observer does not hear of it.</summary>
    public const FileOperation Unreported = 0;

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
        long halfWayAt = 0
    )
    {
        this.volume = volume;
        this.operation = operation;
        volume.Gate.Enter();
        Refusal = file is not null && volume.IsEjected(file) ? Error.DeviceFailure : null;
        if (volume.Observer is not { } observer || operation == Unreported)
        {
            BeginStep();
            return;
        }

        try
        {
            this.path = file?.Path ?? volume.Qualify(path);
            this.destination = destination.IsEmpty ? null : volume.Qualify(destination);
            var error = Refusal
                ?? observer.Before(new(operation, this.path, this.destination, halfWayAt));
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

    /// <summary>
    /// The error to return in place of doing the operation: one that a test asked for, or that of an ejected
    /// drive.
    /// </summary>
    public Error? Refusal { get; }

    /// <summary>Whether the refused write is to store its first part.</summary>
    public bool IsCutShort { get; }

    /// <summary>Tells the observer the result, and returns it.</summary>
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
