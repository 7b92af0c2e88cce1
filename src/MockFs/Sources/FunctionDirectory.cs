using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Sources;

/// <summary>
/// <see cref="Mock.LazyDirectory"/>: runs the user's function once, for all the mocks that share it. Every failure is an
/// <see cref="InvalidOperationException"/>, since System.IO and the code under test would take an I/O error for a missing file.
/// </summary>
internal sealed class FunctionDirectory(Func<MockTree> function) : DirectorySource
{
    private readonly Lock gate = new();
    private DirectorySource? result;
    private bool isRunning;

    public override IEnumerable<(string Name, Blueprint Blueprint)> List() => Resolve().List();

    private DirectorySource Resolve()
    {
        lock (gate)
        {
            // Only the thread that runs the function gets past the lock meanwhile.
            if (isRunning)
            {
                throw new InvalidOperationException(
                    "The function given to Mock.LazyDirectory uses its own directory, so it would never end."
                );
            }

            isRunning = true;
            try
            {
                return result ??= TreeSource.Of(Run(), this);
            }
            finally
            {
                isRunning = false;
            }
        }
    }

    private MockTree Run()
    {
        MockTree? tree;
        try
        {
            // Unlike RealDisk, a flow reaches the tasks that the function waits for, which would otherwise wait for the volume's lock.
            using (SuiteDisk.Enter())
            {
                tree = function();
            }
        }
        catch (Exception exception)
        {
            throw new InvalidOperationException(
                $"The function given to Mock.LazyDirectory failed: {exception.Message}",
                exception
            );
        }

        return tree
            ?? throw new InvalidOperationException(
                "The function given to Mock.LazyDirectory returned null. Return new MockTree() for an empty directory."
            );
    }
}
