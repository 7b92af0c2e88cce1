using MockFs.Storage;
using static System.Environment;

namespace MockFs.Routing;

/// <summary>The real folders that .NET reports, and that code therefore takes for granted. In a mock each exists, empty, from when it is first named.</summary>
internal static class KnownFolders
{
    /// <summary>The host's, whatever the calling flow's mock makes of it.</summary>
    public static string Temp =>
        RealDisk.Run(static () => Path.TrimEndingDirectorySeparator(Path.GetTempPath()));

    /// <summary>At most 64, so that a mount can keep a bit for each.</summary>
    public static string[] All { get; } = Find();

    /// <summary><see cref="GetFolderPath(SpecialFolder)"/> answers as it does outside a mock, but creates only inside it.</summary>
    public static string GetPath(Mount mount, SpecialFolder folder, SpecialFolderOption option)
    {
        var path = Ask(folder, SpecialFolderOption.DoNotVerify);
        if (path.Length > 0 && option == SpecialFolderOption.Create)
        {
            Directory.CreateDirectory(path);
        }

        return
            option == SpecialFolderOption.None && mount.Volume.KindAt(path, Follow.Always) is null
            ? Ask(folder, option)
            : path;
    }

    /// <summary>Adds a folder as if it had been there from the start, unless the mock has something else in its way.</summary>
    public static DirectoryNode? Reveal(Volume volume, string folder)
    {
        lock (volume.Gate)
        {
            folder = volume.Syntax.WithOwnRoot(folder).ToString();
            var root = volume.Syntax.RootOf(folder).ToString();
            var directory = volume.FindRoot(root)
                ?? volume.AddRoot(root, Blueprint.EmptyDirectory, isOriginal: true);
            foreach (
                var name in folder[root.Length..]
                    .Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries)
            )
            {
                var entry = directory.Find(name)
                    ?? (
                        directory.IsOriginal
                            ? directory.Adopt(
                                name,
                                Blueprint.EmptyDirectory with
                                {
                                    IsMirror = true,
                                }
                            )
                            : null
                    );
                if (entry?.Node is not DirectoryNode next)
                {
                    return null;
                }

                directory = next;
            }

            return directory;
        }
    }

    private static string Ask(SpecialFolder folder, SpecialFolderOption option) =>
        RealDisk.Run(() => GetFolderPath(folder, option));

    private static string[] Find()
    {
        var folders = new List<string>
        {
            Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory),
            Temp,
        };
        Add(OperatingSystem.IsWindows() ? "" : "/tmp");
        for (var folder = SpecialFolder.Desktop; folder <= SpecialFolder.CDBurning; folder++)
        {
            Add(Enum.IsDefined(folder) ? Ask(folder, SpecialFolderOption.None) : "");
        }

        return [.. folders];

        void Add(string path)
        {
            if (
                path.Length > 0
                && !folders.Contains(path = Path.TrimEndingDirectorySeparator(path))
            )
            {
                folders.Add(path);
            }
        }
    }
}
