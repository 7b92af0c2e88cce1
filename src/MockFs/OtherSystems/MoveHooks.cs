using MockFs.Routing;
using MockFs.Storage;
using MockFs.Unix;

namespace MockFs.OtherSystems;

/// <summary>Copies and moves under Windows' rules on Unix, where .NET builds them from other calls than Windows does. See <see cref="PathHooks"/>.</summary>
internal static class MoveHooks
{
    private static Volume? Windows =>
        Router.Active?.Volume is { } volume && volume.Rules == Rules.Windows ? volume : null;

    /// <summary>Windows copies a file that another handle may write to.</summary>
    public static void CopyFile() => PendingOpen.NextSharesAll = Windows is not null;

    public static void EndCopyFile() => PendingOpen.NextSharesAll = false;

    public static void MoveDirectory(string __0, string __1)
    {
        if (
            Windows?.Syntax is WindowsSyntax syntax
            && !syntax
                .RootOf(syntax.WithOwnRoot(__0))
                .Equals(syntax.RootOf(syntax.WithOwnRoot(__1)), StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new IOException(
                "Source and destination path must have identical roots. Move will not work across volumes."
            );
        }
    }
}
