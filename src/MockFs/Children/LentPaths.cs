using MockFs.OnDisk;
using MockFs.Routing;
using MockFs.Storage;

namespace MockFs.Children;

/// <summary>Refuses a child that is given a path as the mock spells it, though a loan has moved it to a real folder, where the child would not look.</summary>
internal static class LentPaths
{
    /// <param name="loans">The caller's.</param>
    /// <param name="program">The child's program, for the message.</param>
    /// <param name="paths">The full paths that the child is given, as it will read them.</param>
    public static void Refuse(ILoans loans, string program, IEnumerable<string> paths)
    {
        foreach (var path in paths)
        {
            if (loans.FindReal(path, Intent.Read) is { } real && !IsMeantForDisk(path, real))
            {
                var message =
                    $"MockFs refused to start '{program}': it is given '{path}', which is lent, and so is '{real}' on the disk. "
                    + "Build the child's paths from lent.Path, where lent is the result of Lend, or give it a WorkingDirectory in the lent directory and relative paths.";
                throw ChildProcess.Refuse(path, message);
            }
        }
    }

    /// <summary>The lent directory may have the path of a real one, such as the output directory, whose files a child can rightly be given.</summary>
    private static bool IsMeantForDisk(string path, string lentPath) =>
        (Disk.Host.Look(path), Disk.Host.Look(lentPath)) switch
        {
            (null, _) => false,
            (_, null) => true,
            ({ Id.Kind: EntryKind.File }, { Id.Kind: EntryKind.File }) => RealDisk.Run(() =>
                BytesOf(path).HasSameBytes(BytesOf(lentPath))
            ),
            _ => false,
        };

    private static Content BytesOf(string path)
    {
        var file = new Sources.RealFile(path, throughSuite: false);
        return Content.Of(file, file.Measure());
    }
}
