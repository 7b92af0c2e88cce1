using System.Reflection;
using System.Text;
using MockFs.Archives;
using MockFs.Routing;
using MockFs.Sources;
using MockFs.Storage;

namespace MockFs;

/// <summary>Installs in-memory file systems, and describes what is in them. Thread-safe.</summary>
/// <example><code>
/// using var fs = Mock.Install(new() { ["etc/app.json"] = """{"port": 80}""" });
/// File.ReadAllText("etc/app.json");
/// </code></example>
public static class Mock
{
    /// <summary>The mock that the calling code is in, or null if it sees the disk or the suite's overlay.</summary>
    public static MockScope? Current => (MockScope?)Flow.Current?.Owner;

    /// <summary>Each <see cref="RealDiskException"/> of the process so far, even if the code swallowed it, as loggers do. The first 500 and the latest 500 are kept, and a placeholder stands for each of the others.</summary>
    public static IReadOnlyList<RealDiskException> Refusals => Routing.Refusals.All;

    /// <summary>
    /// Points System.IO at a new in-memory tree, for the caller and the awaits, tasks, timers and threads that it starts.
    /// A mock that is installed in an <c>async</c> method ends, for that method's caller, when the method returns.
    /// </summary>
    /// <param name="config">What the tree holds at first. Relative keys start at the current directory.</param>
    /// <param name="options">How it behaves.</param>
    /// <returns>The mock. Dispose it to return to what was there before.</returns>
    /// <exception cref="ArgumentException">The config or the options make no sense. Nothing is installed.</exception>
    /// <exception cref="PlatformNotSupportedException">System.IO cannot be patched on this runtime.</exception>
    /// <example><code>using var fs = Mock.Install(new() { ["data/a.txt"] = "text" });</code></example>
    public static MockScope Install(MockTree? config = null, MockOptions? options = null) =>
        Installer.Install(config, options ?? MockOptions.Default);

    /// <summary>Leaves every mock that the caller is in, and ends a process-wide one. Harmless if there is none.</summary>
    public static void Restore() => Flow.Clear();

    /// <summary>Gives the calling flow, and no other, the real disk until the result is disposed.</summary>
    /// <example><code>using (Mock.Bypass()) { File.WriteAllText(report, text); }</code></example>
    public static IDisposable Bypass() => Flow.Enter(null);

    /// <summary>Runs an action on the real disk.</summary>
    public static void Bypass(Action action)
    {
        ArgumentNullException.ThrowIfNull(action);
        Bypass(() =>
        {
            action();
            return true;
        });
    }

    /// <summary>Runs a function on the real disk. An async one stays there to its end.</summary>
    /// <example><code>var text = await Mock.Bypass(() => File.ReadAllTextAsync(path));</code></example>
    public static T Bypass<T>(Func<T> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        using var bypass = Bypass();
        try
        {
            return function();
        }
        catch
        {
            // The callers' exception filters would otherwise run before the bypass had ended.
            bypass.Dispose();
            throw;
        }
    }

    /// <summary>An empty file.</summary>
    public static MockFile File() => new(new Content());

    /// <summary>A file of UTF-8 text, with no byte-order mark.</summary>
    /// <example><code>Mock.File("x") with { Mode = UnixFileMode.UserRead }</code></example>
    public static MockFile File(string text) => MockFile.Of(text);

    /// <summary>A file of text as <see cref="System.IO.File.WriteAllText(string, string, Encoding)"/> writes it, with the encoding's mark if it has one.</summary>
    public static MockFile File(string text, Encoding encoding)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(encoding);
        return File([.. encoding.Preamble, .. encoding.GetBytes(text)]);
    }

    /// <summary>A file with a copy of these bytes.</summary>
    public static MockFile File(byte[] bytes) => MockFile.Of(bytes);

    /// <summary>A file whose text is computed each time it is opened, until something opens it to write.</summary>
    public static MockFile File(Func<string> text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return File(() => text() is { } result ? Encoding.UTF8.GetBytes(result) : null!);
    }

    /// <summary>A file whose bytes are computed each time it is opened, until something opens it to write.</summary>
    public static MockFile File(Func<byte[]> bytes)
    {
        ArgumentNullException.ThrowIfNull(bytes);
        return new(new Content(), () => MockFile.Compute(bytes));
    }

    /// <summary>A file of zeros that take no memory and none of the capacity.</summary>
    public static MockFile SparseFile(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, Volume.MaxFileLength);
        var content = new Content();
        content.SetLength(length);
        return new(content);
    }

    /// <summary>A directory that can be given a mode, an owner or times. A plain one needs only a <see cref="MockTree"/>.</summary>
    public static MockDirectory Directory(MockTree? items = null) => new(items ?? []);

    /// <summary>A mount point, or at a key such as <c>D:/</c> a Windows drive, with space of its own.</summary>
    /// <example><code>["/media/usb"] = Mock.Drive() with { Capacity = 1000 }</code></example>
    public static MockDrive Drive(MockTree? items = null) => new(items ?? []);

    /// <summary>A directory whose entries are asked for at its first use: the way to plug in any other source of files.</summary>
    /// <param name="items">
    /// Gives the entries, by relative keys. It sees the real disk. Its result is kept, for all the mocks that share this item.
    /// If it throws or its tree is not valid, the call that needed the entries throws an <see cref="InvalidOperationException"/>.
    /// </param>
    /// <example><code>Mock.LazyDirectory(() => new() { ["reports/2001.csv"] = MakeReport(2001) })</code></example>
    public static MockDirectory LazyDirectory(Func<MockTree> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        return new(new MockTree { Source = new FunctionDirectory(items) });
    }

    /// <summary>A symbolic link. A relative target starts at the link's own directory, and need not exist.</summary>
    public static MockSymlink Symlink(string target) => new(CheckPath(target));

    /// <summary>A second name for a file in the same mock. The target is written as a top-level key is.</summary>
    public static MockHardLink HardLink(string target) => new(CheckPath(target));

    /// <summary>A copy of a real file or directory, with its modes and times. Links are followed, and writes never reach the disk.</summary>
    /// <param name="realPath">A path on the real disk. A relative one starts at the real current directory.</param>
    /// <param name="lazy">Whether to read each directory and file only when it is first used.</param>
    /// <param name="recursive">False leaves subdirectories out.</param>
    /// <exception cref="FileNotFoundException">Nothing is at <paramref name="realPath"/>.</exception>
    /// <example><code>Mock.Install(new() { ["fixtures"] = Mock.Load("TestData") })</code></example>
    public static MockItem Load(string realPath, bool lazy = true, bool recursive = true) =>
        Loader.Load(CheckPath(realPath), lazy, recursive);

    /// <summary>The contents of a real zip, tar or tar.gz file, with their times, modes and links. At most 1 GiB, unpacked.</summary>
    /// <exception cref="FileNotFoundException">Nothing is at <paramref name="realPath"/>.</exception>
    /// <exception cref="InvalidDataException">It is in another format, damaged or too large, or an entry cannot be placed. The message gives the cause and the cure.</exception>
    public static MockDirectory Archive(string realPath) =>
        new(ArchiveReader.Read(CheckPath(realPath)));

    /// <summary>
    /// The embedded resources whose names start with <paramref name="prefix"/>, named by the rest. Only a slash in that rest
    /// makes a subdirectory, since a dot could be part of a name.
    /// </summary>
    /// <exception cref="ArgumentException">No resource has the prefix.</exception>
    public static MockDirectory Resources(Assembly assembly, string prefix) =>
        new(EmbeddedResource.ReadAll(assembly, prefix));

    private static string CheckPath(
        string path,
        [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(path))]
            string? parameter = null
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(path, parameter);
        return path.Contains('\0')
            ? throw new ArgumentException("A path cannot hold a null character.", parameter)
            : path;
    }
}
