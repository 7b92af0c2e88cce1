namespace MockFs.Unix;

/// <summary>
/// The stand-ins for Unix's native entry points. Each public method of these classes is named after one, without its
/// library's prefix, takes its arguments, and returns its result, or null to let the real one run.
/// </summary>
internal static class UnixEdge
{
    public static Type[] Calls { get; } =
    [
        typeof(OpenCalls),
        typeof(ByteCalls),
        typeof(NameCalls),
        typeof(MetadataCalls),
        typeof(DirectoryCalls),
        typeof(WatchCalls),
        typeof(MapCalls),
        typeof(DriveCalls),
        typeof(ForeignCalls),
        typeof(CertificateCalls),
        typeof(MacCalls),
    ];
}
