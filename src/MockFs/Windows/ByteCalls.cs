using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>Reading and writing through a handle. An asynchronous request is done at once, and then reported. See <see cref="WindowsEdge"/>.</summary>
internal static unsafe class ByteCalls
{
    public static int? ReadFile(
        ref nint handle,
        byte* buffer,
        int size,
        int* count,
        IoRequest* request
    ) => Transfer(ref handle, (long*)&buffer, size, size, count, request, write: false);

    public static int? WriteFile(
        ref nint handle,
        byte* buffer,
        int size,
        int* count,
        IoRequest* request
    ) => Transfer(ref handle, (long*)&buffer, size, size, count, request, write: true);

    public static int? ReadFileScatter(
        ref nint handle,
        long* pages,
        int size,
        nint reserved,
        IoRequest* request
    ) => Transfer(ref handle, pages, Environment.SystemPageSize, size, null, request, write: false);

    public static int? WriteFileGather(
        ref nint handle,
        long* pages,
        int size,
        nint reserved,
        IoRequest* request
    ) => Transfer(ref handle, pages, Environment.SystemPageSize, size, null, request, write: true);

    public static int? GetOverlappedResult(
        ref nint handle,
        IoRequest* request,
        int* count,
        int wait
    )
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is null)
        {
            return null;
        }

        *count = (int)request->Count;
        return LastError.Result(Win32Error.Success);
    }

    public static int? SetFilePointerEx(
        ref nint handle,
        long offset,
        long* position,
        SeekOrigin origin
    )
    {
        using var use = new HandleUse(ref handle);
        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        var error = file.Volume.Seek(file.File, offset, origin, out *position);
        return LastError.Result(error == Error.None ? Win32Error.Success : Win32Error.NegativeSeek);
    }

    public static int? FlushFileBuffers(ref nint handle)
    {
        using var use = new HandleUse(ref handle);
        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        var mayWrite = (file.File.Access & Access.Write) != 0;
        return LastError.Result(mayWrite ? file.Volume.Flush(file.File) : Error.WrongAccess);
    }

    /// <summary>Moves <paramref name="size"/> bytes to or from a list of buffers that each hold <paramref name="step"/>.</summary>
    private static int? Transfer(
        ref nint handle,
        long* buffers,
        int step,
        int size,
        int* count,
        IoRequest* request,
        bool write
    )
    {
        using var use = new HandleUse(ref handle);

        if (FileHandle.Find(handle) is not { } file)
        {
            return null;
        }

        if (!write && !Handles.MayRead(file.File))
        {
            return LastError.Result(Win32Error.IODevice);
        }

        var total = 0;
        Error error;
        lock (file.Volume.Gate)
        {
            var writeTime = file.File.Node.Metadata.WriteTime;
            var offset = request is null ? file.File.Position : request->Offset;
            if (write && file.OnlyAppends)
            {
                offset = file.File.Node.Length;
            }

            int done;
            do
            {
                var buffer = new Span<byte>(*(void**)buffers++, Math.Min(step, size - total));
                error = write
                    ? file.Volume.Write(file.File, offset + total, buffer, out done)
                    : file.Volume.Read(file.File, offset + total, buffer, out done);
                total += done;
            } while (error == Error.None && done == step && total < size);

            file.RestoreWriteTime(writeTime);
            if (!file.IsAsync && error == Error.None)
            {
                file.File.Position = offset + total;
            }
        }

        if (count is not null)
        {
            *count = total;
        }

        if (error != Error.None)
        {
            return LastError.Result(error);
        }

        if (write && total < size)
        {
            return LastError.Result(Win32Error.DiskFull);
        }

        if (!write && total == 0 && size > 0 && request is not null)
        {
            return LastError.Result(Win32Error.EndOfFile);
        }

        if (file.IsAsync)
        {
            file.Complete(request, total);
        }

        return LastError.Result(Win32Error.Success);
    }
}
