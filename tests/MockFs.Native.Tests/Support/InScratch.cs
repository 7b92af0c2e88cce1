using System.Diagnostics;

namespace MockFs.Tests.Support;

/// <summary>A new folder in the temp directory, which only memory has at first. Its users run alone, since any child hands over everything.</summary>
public abstract class InScratch : IDisposable
{
    private readonly int refusalsBefore = Mock.Refusals.Count;

    protected InScratch()
    {
        Directory.CreateDirectory(Root);
        IsReal("").ShouldBeFalse("the overlay is not active, or a child is still running");
    }

    protected string Root { get; } = Sandbox.NewPath();

    protected IEnumerable<RealDiskException> Refusals => Mock.Refusals.Skip(refusalsBefore);

    protected string this[string name] => Path.GetFullPath(name.Length == 0 ? Root : name, Root);

    public void Dispose()
    {
        if (Directory.Exists(Root))
        {
            Directory.Delete(Root, recursive: true);
        }

        GC.SuppressFinalize(this);
    }

    protected static string ReadShared(string path)
    {
        using var reader = new StreamReader(
            new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            )
        );
        return reader.ReadToEnd();
    }

    protected static FileStream OpenToWrite(string path, FileOptions options = FileOptions.None) =>
        new(
            path,
            FileMode.Create,
            FileAccess.ReadWrite,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0,
            options
        );

    /// <summary>Starts a child that names no file.</summary>
    protected static void RunAnyChild() => Child.Output(Child.Shell("true", "rem"));

    protected bool IsReal(string name) => Mock.Bypass(() => Path.Exists(this[name]));

    protected string Run(string unix, string windows = "") =>
        Child.Output(Child.Shell(unix, windows, Root));

    protected ProcessStartInfo Script(string script) =>
        new("sh", ["-c", script]) { WorkingDirectory = Root, RedirectStandardOutput = true };
}
