using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// The folder in which .NET keeps the user's certificates on Linux. A mock reads the real one until
/// the code changes it. From then on it has a copy of its own.
/// </summary>
internal static class CertificateStore
{
    /// <summary>What .NET keeps for the user. Null on Windows, and with no home.</summary>
    public static string? Top { get; } =
        !OperatingSystem.IsWindows() && Environment.GetEnvironmentVariable("HOME") is ['/', ..] home
            ? Path.GetFullPath(Path.Join(home, ".dotnet/corefx"))
            : null;

    private static string Stores => $"{Top}/cryptography/x509stores";

    public static bool IsCopiedTo(Mount mock, ReadOnlySpan<char> path) =>
        mock.HasOwnCertificates && FullPaths.IsWithin(path, Top);

    /// <summary>
    /// Call it before a mock makes a change at a path. If that touches the stores, the mock gets its own copy
    /// first.
    /// </summary>
    public static void CopyIfChanged(Mount mock, ReadOnlySpan<char> path)
    {
        if (Top is null || mock.HasOwnCertificates || !FullPaths.IsWithin(path, Top))
        {
            return;
        }

        if (FullPaths.IsWithin(path, Stores) || FullPaths.IsWithin(Stores, path))
        {
            lock (mock.Volume.Gate)
            {
                // An overlay shows the real folder already.
                if (!mock.ShowsDisk)
                {
                    RealDisk.Run(() => Copy(mock.Volume));
                }

                mock.HasOwnCertificates = true;
            }
        }
    }

    private static void Copy(Volume volume)
    {
        var existing = Stores;
        while (!Directory.Exists(existing))
        {
            existing = Path.GetDirectoryName(existing)!;
        }

        KnownFolders.Reveal(volume, existing);
        if (existing != Stores)
        {
            return;
        }

        foreach (var store in Directory.GetDirectories(Stores))
        {
            var copy = KnownFolders.Reveal(volume, store);
            foreach (var file in new DirectoryInfo(store).GetFiles())
            {
                var blueprint = new Blueprint(EntryKind.File)
                {
                    Content = Content.Of(File.ReadAllBytes(file.FullName)),
                    Metadata = new() { Mode = file.UnixFileMode },
                };
                copy?.Adopt(file.Name, blueprint);
            }
        }
    }
}
