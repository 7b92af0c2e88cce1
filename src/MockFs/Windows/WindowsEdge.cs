namespace MockFs.Windows;

/// <summary>
/// The stand-ins for Windows' native entry points. Each public method of these classes is named after one, takes its
/// arguments, and returns its result, or null to let the real one run.
/// </summary>
internal static class WindowsEdge
{
    public static Type[] Calls { get; } =
    [
        typeof(OpenCalls),
        typeof(ByteCalls),
        typeof(NameCalls),
        typeof(LinkCalls),
        typeof(MetadataCalls),
        typeof(DirectoryCalls),
        typeof(ListCalls),
        typeof(MapCalls),
        typeof(DriveCalls),
        typeof(VersionCalls),
        typeof(ForeignCalls),
        typeof(SecurityCalls),
    ];
}
