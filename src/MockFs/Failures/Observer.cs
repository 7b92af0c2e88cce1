using MockFs.Callers;
using MockFs.Storage;

namespace MockFs.Failures;

/// <summary>
/// Applies a mock's faults, runs the actions given to <see cref="MockScope.Before"/>, and keeps its
/// record. It is attached to the volume only while it has any of that to do.
/// </summary>
internal sealed class Observer : IObserver
{
    private readonly Volume volume;
    private readonly List<Fault> faults = [];
    private readonly List<BeforeAction> actions = [];
    private readonly List<MockOperation>? record;

    public Observer(Volume volume, bool records)
    {
        this.volume = volume;
        if (records)
        {
            record = [];
            volume.Observer = this;
        }
    }

    /// <summary>A copy of the record, or null if none is kept.</summary>
    public MockOperation[]? Operations
    {
        get
        {
            lock (volume.Gate)
            {
                return record?.ToArray();
            }
        }
    }

    public void Forget() => record?.Clear();

    public IDisposable Add(Fault fault) => Add(faults, fault);

    public IDisposable Add(BeforeAction action) => Add(actions, action);

    /// <summary>The oldest fault that strikes decides, and the later ones do not see that operation.</summary>
    public Error Before(Request request)
    {
        var (operation, path, destination, _) = request;

        // Others may add to the list while one runs.
        foreach (var action in actions.ToArray())
        {
            action.RunIfDue(operation, path, destination);
        }

        var fault = faults.Find(fault => fault.Strikes(operation, path, destination));
        if (fault?.Exception is { } exception)
        {
            // A leaked stream's last flush swallows only I/O errors. Any other would end the process.
            if (CallStack.Includes("System.IO.FileStream.Finalize"))
            {
                return Error.DeviceFailure;
            }

            record?.Add(new(operation, path, destination, $"threw {exception.GetType().Name}"));
            throw exception;
        }

        return fault?.Decide?.Invoke(request) ?? fault?.Error ?? Error.None;
    }

    public void After(FileOperation operation, string path, string? destination, Error result) =>
        record?.Add(
            new(operation, volume.Syntax.TrimEnd(path), destination, MockOperation.Describe(result))
        );

    private Removal Add<T>(List<T> list, T item)
    {
        lock (volume.Gate)
        {
            list.Add(item);
            volume.Observer = this;
        }

        return new Removal(this, () => list.Remove(item));
    }

    private sealed class Removal(Observer observer, Action remove) : IDisposable
    {
        public void Dispose()
        {
            lock (observer.volume.Gate)
            {
                remove();
                var isIdle = observer is { faults.Count: 0, actions.Count: 0, record: null };
                observer.volume.Observer = isIdle ? null : observer;
            }
        }
    }
}
