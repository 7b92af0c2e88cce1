using MockFs.Routing;
using MockFs.Storage;
using MockFs.Unix;

namespace MockFs.OtherSystems;

/// <summary>Copies and moves under Windows' rules on Unix, where .NET builds them from other calls than Windows does. See <see cref="PathHooks"/>.</summary>
internal static class MoveHooks
{
    private const int AlreadyExists = 183;

    private static Volume? Windows =>
        Router.Active?.Volume is { } volume && volume.Rules == Rules.Windows ? volume : null;

    /// <summary>Windows copies a file that another handle may write to.</summary>
    public static void CopyFile() => PendingOpen.NextSharesAll = Windows is not null;

    public static void EndCopyFile() => PendingOpen.NextSharesAll = false;

    /// <summary>The checks that .NET makes on Windows, or leaves to it.</summary>
    public static void MoveDirectory(string __0, string __1)
    {
        if (Windows is not { Syntax: var syntax } volume)
        {
            return;
        }

        var from = Normalize(__0);
        var to = Normalize(__1);
        var isSamePath = from.Equals(to, volume.NameComparer.Comparison);
        if (isSamePath && Path.GetFileName(from) == Path.GetFileName(to))
        {
            throw new IOException("Source and destination path must be different.");
        }

        if (!syntax.RootOf(from).Equals(syntax.RootOf(to), StringComparison.OrdinalIgnoreCase))
        {
            throw new IOException(
                "Source and destination path must have identical roots. Move will not work across volumes."
            );
        }

        if (!isSamePath && volume.KindAt(from) is not null && volume.KindAt(to) is not null)
        {
            throw new IOException(
                $"Cannot create '{__1}' because a file or directory with the same name already exists.",
                ForeignErrors.Win32 | AlreadyExists
            );
        }

        string Normalize(string path)
        {
            var lacksDrive = syntax is WindowsSyntax windows && windows.IsHostPath(path);
            return syntax.TrimEnd(lacksDrive ? WindowsSyntax.FirstDrive + path : path);
        }
    }
}
