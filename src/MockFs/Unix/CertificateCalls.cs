using Microsoft.Win32.SafeHandles;
using MockFs.Routing;
using MockFs.UnixApi;

namespace MockFs.Unix;

/// <summary>
/// Loading a certificate by its path. OpenSSL opens the file itself, so it is given a copy in an
/// anonymous file of the kernel's. See <see cref="UnixEdge"/>.
/// </summary>
internal static unsafe class CertificateCalls
{
    private const int CloseOnExec = 1;

    public static nint? BioNewFile(ref byte* name, byte* mode)
    {
        using var path = new MockPath(ref name, Intent.Read, stackalloc char[MockPath.BufferSize]);

        // .NET starts OpenSSL at its first native call, which this may be. If that fails, the real call reports it.
        if (path.Volume is null || Native.StartOpenSsl() != 0)
        {
            return null;
        }

        byte[] bytes;
        try
        {
            bytes = File.ReadAllBytes(path.Text.ToString());
        }
        catch (Exception exception)
            when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            // The error must be OpenSSL's own.
            return Native.BioNewFile("/proc/self/fd/none", mode);
        }

        var fd = Native.CreateMemoryFile("mockfs", CloseOnExec);
        if (fd < 0)
        {
            throw Mount.CannotServe(
                path.Text,
                "OpenSSL opens it itself, and this system has no files in memory. Read it with File.ReadAllBytes, and load the bytes."
            );
        }

        using var file = new SafeFileHandle(fd, ownsHandle: true);
        RandomAccess.Write(file, bytes, 0);
        return Native.BioNewFile($"/proc/self/fd/{fd}", mode);
    }
}
