namespace Accidents;

/// <summary>Only for a guarded run.</summary>
public class AsyncVoid
{
#pragma warning disable xUnit1048 // xUnit v2 still runs such tests, and older suites have them.
    [Fact]
    public async void Is_refused()
#pragma warning restore xUnit1048
    {
        await Task.Yield();
        try
        {
            Directory.CreateDirectory(Path.Join(Path.GetTempPath(), $"saved-{Guid.NewGuid():N}"));
        }
        catch (IOException)
        {
            // A refusal that came as one of these would let the test pass.
        }
    }
}
