namespace MockFs.Native;

/// <summary>The numbers with which a hook fails a call: Linux's <c>errno</c>, or Windows' last error.</summary>
internal static class SystemErrors
{
    /// <summary>It is the same on both.</summary>
    public const int NotFound = 2;

    public static int Denied =>
        OperatingSystem.IsWindows()
            ? (int)WindowsApi.Win32Error.AccessDenied
            : UnixApi.Native.ToPlatformError(UnixApi.Pal.EACCES);

    private static int DeviceFailure =>
        OperatingSystem.IsWindows()
            ? (int)WindowsApi.Win32Error.IODevice
            : UnixApi.Native.ToPlatformError(UnixApi.Pal.EIO);

    /// <summary>For an exception that cannot go on into native code. A refusal is in <see cref="Mock.Refusals"/> already.</summary>
    public static int For(Exception exception) =>
        exception is RealDiskException ? Denied : DeviceFailure;
}
