using MockFs.Config;
using MockFs.Failures;
using MockFs.Interception;
using MockFs.Routing;
using MockFs.Sources;
using MockFs.Storage;

namespace MockFs;

/// <summary>The steps of <see cref="Mock.Install"/>: make sure that interception works, build a volume, and enter it.</summary>
internal static class Installer
{
    private static volatile bool isProven;

    public static MockScope Install(MockTree? config, MockOptions options)
    {
        options.Validate();
        Patcher.PatchOnce(hasRun: true);
        Patcher.ThrowIfFailed();
        if (!isProven)
        {
            Prove();
            isProven = true;
        }

        var mount = CreateMount(config, options);
        var scope = new MockScope(mount, options.Record ? new Observer(mount.Volume, records: true) : null);
        if (options.ProcessWide && !Flow.TryCoverProcess(mount))
        {
            throw new InvalidOperationException(
                "A process-wide mock is already installed. Dispose it first, and do not run tests that use ProcessWide in parallel.");
        }

        Flow.Push(mount, scope);
        return scope;
    }

    /// <summary>
    /// Uses a mock whose one folder cannot exist on the disk, so each call would fail, harmlessly, if it went there.
    /// </summary>
    internal static void Prove(bool enter = true)
    {
        var folder = Path.Join(Path.GetPathRoot(Path.GetTempPath()), $"mockfs-proof-{Guid.NewGuid():N}");
        using var visit = Flow.Enter(enter ? CreateMount(null, new() { CurrentDirectory = folder, CreateTemp = false }) : null);
        try
        {
            var file = Path.Join(folder, "proof");
            File.WriteAllBytes(file, [1]);
            if (File.ReadAllBytes(file) is not [1] || Directory.GetFiles(folder) is not [_] || Directory.GetCurrentDirectory() != folder)
            {
                throw new IOException("a trial mock gave wrong answers");
            }
        }
        catch (Exception exception)
        {
            throw Patcher.Unsupported(new IOException($"the patches went in, but a trial mock did not work on {Patcher.Runtime} ({exception.Message})", exception));
        }
    }

    private static Mount CreateMount(MockTree? config, MockOptions options)
    {
        var start = Path.TrimEndingDirectorySeparator(options.CurrentDirectory is { } given ? Path.GetFullPath(given) : Directory.GetCurrentDirectory());
        var volume = new Volume(options.ToSettings(RealEntry.ProcessUser), start) { RootSource = options.Overlay ? RealDirectory.OverlayRoot : null };
        var passthrough = options.Passthrough.Count == 0 ? [] : options.Passthrough.Select(RealDisk.GetFullPath).ToArray();
        var mount = new Mount(volume, passthrough);
        var builder = new TreeBuilder(volume);
        builder.EnsureDirectory(Path.GetPathRoot(start)!);
        if (options.CreateTemp)
        {
            builder.EnsureDirectory(Path.GetTempPath(), Metadata.DirectoryMode | UnixFileMode.StickyBit);
        }

        if (options.CreateCwd)
        {
            builder.EnsureDirectory(start);
        }

        foreach (var path in passthrough)
        {
            builder.EnsureDirectory(path);
        }

        if (config is not null)
        {
            builder.Add(config, nameof(config));
        }

        foreach (var path in passthrough)
        {
            builder.Hide(path);
        }

        volume.Install();
        mount.ResetCurrentDirectory();
        return mount;
    }
}
