using MockFs.Routing;
using MockFs.Storage;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>What Windows keeps for a handle, beside the volume's <see cref="OpenFile"/>.</summary>
internal sealed unsafe class FileHandle(Mount mount, OpenFile file, Rights rights, OpenFlags flags)
    : IFileOwner
{
    public Mount Mount { get; } = mount;

    public OpenFile File { get; } = file;

    public Volume Volume => File.Volume;

    public Rights Rights => rights;

    public OpenFlags Flags => flags;

    public bool IsAsync => (flags & OpenFlags.Overlapped) != 0;

    public bool MayWriteAttributes =>
        (rights & (Rights.WriteAttributes | Rights.GenericWrite | Rights.GenericAll)) != 0;

    public bool OnlyAppends => (rights & Rights.Writing) == Rights.AppendData;

    /// <summary>Once the write time has been set through a handle, that handle's writes leave it alone.</summary>
    public bool KeepsWriteTime { get; set; }

    /// <summary>The completion port that .NET believes the handle is bound to.</summary>
    public nint Port { get; set; }

    /// <summary>What is left of a directory's listing, once that has begun.</summary>
    public Queue<(string Name, NodeInfo Info)>? Listing { get; set; }

    public DirectoryWatch? Watch { get; set; }

    public static FileHandle? Find(nint handle) => Handles.Find(handle) as FileHandle;

    /// <summary>Ends an overlapped request as the kernel does, with a packet for .NET's thread pool.</summary>
    public void Complete(IoRequest* request, int count, int status = 0)
    {
        request->Status = status;
        request->Count = count;

        // The lowest bit of the event asks for no packet.
        if (Port != 0 && (request->Event & 1) == 0)
        {
            _ = Native.PostQueuedCompletionStatus(Port, count, 0, request);
        }
    }

    /// <summary>Call after a write, with the volume still locked.</summary>
    public void RestoreWriteTime(long before)
    {
        if (KeepsWriteTime)
        {
            File.Node.Metadata.WriteTime = before;
        }
    }

    public void Close()
    {
        Watch?.Dispose();
        Handles.Close(File);
    }
}
