using MockFs.Storage;

namespace MockFs.Config;

/// <summary>The directories that a mock has before its config is added.</summary>
/// <param name="Start">The current directory.</param>
/// <param name="HasStart">Whether to make that, or only its root.</param>
/// <param name="Temp">The temp directory, if it is to be made.</param>
internal readonly record struct Layout(string Start, bool HasStart, string? Temp)
{
    public TreeBuilder BuildIn(Volume volume)
    {
        var builder = new TreeBuilder(volume);
        builder.EnsureDirectory(volume.Syntax.RootOf(Start).ToString());
        if (volume.Syntax is WindowsSyntax)
        {
            builder.EnsureDirectory($"{WindowsSyntax.FirstDrive}/");
        }

        if (Temp is not null)
        {
            builder.EnsureDirectory(Temp, Metadata.DirectoryMode | UnixFileMode.StickyBit);
        }

        if (HasStart)
        {
            builder.EnsureDirectory(Start);
        }

        return builder;
    }
}
