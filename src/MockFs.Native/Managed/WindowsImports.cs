using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MockFs.Windows;
using MockFs.WindowsApi;

namespace MockFs.Native;

/// <summary>Serves Windows' functions with the core's stand-ins. Each returns null to let the real one run, with the arguments as it has left them.</summary>
internal static unsafe class WindowsImports
{
    private const int CopyAllowed = 2;

    private static readonly string[] OnHandles =
    [
        .. "CloseHandle FlushFileBuffers LockFile UnlockFile LockFileEx UnlockFileEx ReadFile WriteFile SetFilePointerEx GetFileType".Split(
            ' '
        ),
        .. "GetFileInformationByHandle GetFileInformationByHandleEx SetFileInformationByHandle GetFinalPathNameByHandleW DeviceIoControl".Split(
            ' '
        ),
        // A mock does not serve these.
        .. "SetEndOfFile SetFileValidData SetFileTime GetFileTime GetFileSizeEx".Split(' '),
    ];

    public static int? HandleArgumentOf(string name) => OnHandles.Contains(name) ? 0 : null;

    public static Func<Arguments, Answer?>? Find(string name)
    {
        if (
            name.EndsWith('A')
            && Find($"{name[..^1]}W") is { } wide
            && PathFunction.Find(name) is { } function
        )
        {
            return call => Widen(call, function, name, wide);
        }

        return name switch
        {
            "CreateFileW" => call =>
                Answer.Of(
                    OpenCalls.CreateFileW(
                        ref PathAt(call, 0),
                        (Rights)call.Int(1),
                        (FileShare)call.Int(2),
                        (SecurityAttributes*)call[3],
                        (FileMode)call.Int(4),
                        (OpenFlags)call.Int(5),
                        call[6]
                    )
                ),
            "GetFileAttributesW" => GetAttributes,
            "GetFileAttributesExW" => call =>
                Answer.Of(
                    MetadataCalls.GetFileAttributesExW(
                        ref PathAt(call, 0),
                        call.Int(1),
                        (AttributeData*)call[2]
                    )
                ),
            "SetFileAttributesW" => call =>
                Answer.Of(
                    MetadataCalls.SetFileAttributesW(
                        ref PathAt(call, 0),
                        (FileAttributes)call.Int(1)
                    )
                ),
            "CreateDirectoryW" => call =>
                Answer.Of(
                    DirectoryCalls.CreateDirectoryW(
                        ref PathAt(call, 0),
                        (SecurityAttributes*)call[1]
                    )
                ),
            "RemoveDirectoryW" => call =>
                Answer.Of(DirectoryCalls.RemoveDirectoryW(ref PathAt(call, 0))),
            "DeleteFileW" => call => Answer.Of(NameCalls.DeleteFileW(ref PathAt(call, 0))),
            "MoveFileW" => call =>
                Answer.Of(
                    NameCalls.MoveFileExW(ref PathAt(call, 0), ref PathAt(call, 1), CopyAllowed)
                ),
            "MoveFileExW" => call =>
                Answer.Of(
                    NameCalls.MoveFileExW(ref PathAt(call, 0), ref PathAt(call, 1), call.Int(2))
                ),
            "CopyFileW" => call =>
                Answer.Of(
                    NameCalls.CopyFileExW(
                        ref PathAt(call, 0),
                        ref PathAt(call, 1),
                        0,
                        0,
                        null,
                        call.Int(2) != 0 ? 1 : 0
                    )
                ),
            "ReplaceFileW" => call =>
                Answer.Of(
                    NameCalls.ReplaceFileW(
                        ref PathAt(call, 0),
                        ref PathAt(call, 1),
                        ref PathAt(call, 2),
                        call.Int(3),
                        0,
                        0
                    )
                ),
            "CreateHardLinkW" => call =>
                Answer.Of(
                    LinkCalls.CreateHardLinkW(ref PathAt(call, 0), ref PathAt(call, 1), call[2])
                ),
            "CreateSymbolicLinkW" => call =>
                Answer.Of(
                    LinkCalls.CreateSymbolicLinkW(ref PathAt(call, 0), (char*)call[1], call.Int(2))
                ),
            "CloseHandle" => call => Answer.Of(OpenCalls.CloseHandle(call[0])),
            "FlushFileBuffers" => call => Answer.Of(ByteCalls.FlushFileBuffers(ref call[0])),
            "LockFile" => call =>
                Answer.Of(
                    OpenCalls.LockFile(
                        ref call[0],
                        (uint)call.Int(1),
                        call.Int(2),
                        (uint)call.Int(3),
                        call.Int(4)
                    )
                ),
            "UnlockFile" => call =>
                Answer.Of(
                    OpenCalls.UnlockFile(
                        ref call[0],
                        (uint)call.Int(1),
                        call.Int(2),
                        (uint)call.Int(3),
                        call.Int(4)
                    )
                ),
            "LockFileEx" => LockRange,
            "UnlockFileEx" => call =>
                Answer.Of(
                    OpenCalls.UnlockFile(
                        ref call[0],
                        (uint)OffsetAt(call, 4),
                        (int)(OffsetAt(call, 4) >> 32),
                        (uint)call.Int(2),
                        call.Int(3)
                    )
                ),
            "ReadFile" => call =>
                Answer.Of(
                    ByteCalls.ReadFile(
                        ref call[0],
                        (byte*)call[1],
                        call.Int(2),
                        (int*)call[3],
                        (IoRequest*)call[4]
                    )
                ),
            "WriteFile" => call =>
                Answer.Of(
                    ByteCalls.WriteFile(
                        ref call[0],
                        (byte*)call[1],
                        call.Int(2),
                        (int*)call[3],
                        (IoRequest*)call[4]
                    )
                ),
            "SetFilePointerEx" => Seek,
            "GetFileType" => call => Answer.Of(OpenCalls.GetFileType(ref call[0])),
            "GetFileInformationByHandle" => call =>
                Answer.Of(
                    MetadataCalls.GetFileInformationByHandle(
                        ref call[0],
                        (HandleInformation*)call[1]
                    )
                ),
            "GetFileInformationByHandleEx" => call =>
                (InformationClass)call.Int(1) != InformationClass.Standard
                    ? null
                    : Answer.Of(
                        MetadataCalls.GetFileInformationByHandleEx(
                            ref call[0],
                            InformationClass.Standard,
                            (StandardInformation*)call[2],
                            call.Int(3)
                        )
                    ),
            "SetFileInformationByHandle" => call =>
                !Enum.IsDefined((InformationClass)call.Int(1))
                    ? null
                    : Answer.Of(
                        MetadataCalls.SetFileInformationByHandle(
                            ref call[0],
                            (InformationClass)call.Int(1),
                            (void*)call[2],
                            call.Int(3)
                        )
                    ),
            "GetFinalPathNameByHandleW" => call =>
                Answer.Of(
                    LinkCalls.GetFinalPathNameByHandleW(
                        ref call[0],
                        (char*)call[1],
                        call.Int(2),
                        call.Int(3)
                    )
                ),
            _ => null,
        };
    }

    private static ref char* PathAt(Arguments call, int index) =>
        ref *(char**)Unsafe.AsPointer(ref call[index]);

    private static long OffsetAt(Arguments call, int index) => ((IoRequest*)call[index])->Offset;

    /// <summary>Serves a narrow function as its wide one. If the real one is to run after all, its paths are made narrow again.</summary>
    private static Answer? Widen(
        Arguments call,
        PathFunction function,
        string name,
        Func<Arguments, Answer?> wide
    )
    {
        var paths = function.Paths.ToList();
        if (name == "CreateSymbolicLinkA")
        {
            paths.Add(new(1, Use.Read));
        }

        paths.RemoveAll(path => call[path.Index] == 0);
        var texts = paths.ConvertAll(path => Marshal.StringToHGlobalUni(path.Read(call)));
        try
        {
            foreach (var (path, text) in paths.Zip(texts))
            {
                call[path.Index] = text;
            }

            var answer = wide(call);
            var after = paths.ConvertAll(path => Marshal.PtrToStringUni(call[path.Index])!);
            foreach (var (path, text) in paths.Zip(after))
            {
                path.Replace(call, text);
            }

            return answer;
        }
        finally
        {
            foreach (var text in texts)
            {
                Marshal.FreeHGlobal(text);
            }
        }
    }

    private static Answer? GetAttributes(Arguments call)
    {
        AttributeData data;
        var answer = Answer.Of(MetadataCalls.GetFileAttributesExW(ref PathAt(call, 0), 0, &data));
        if (answer is not { } given)
        {
            return null;
        }

        const nint InvalidAttributes = -1;
        var hasFailed = given.Result == 0;
        return given with { Result = hasFailed ? InvalidAttributes : (nint)data.Attributes };
    }

    private static Answer? Seek(Arguments call)
    {
        long unwanted;
        return Answer.Of(
            ByteCalls.SetFilePointerEx(
                ref call[0],
                call[1],
                call[2] == 0 ? &unwanted : (long*)call[2],
                (SeekOrigin)call.Int(3)
            )
        );
    }

    /// <summary>The volume has no shared lock on a range, so that is not served.</summary>
    private static Answer? LockRange(Arguments call)
    {
        const int FailsAtOnce = 1;
        const int Exclusive = 2;
        var offset = OffsetAt(call, 5);
        if ((call.Int(1) & Exclusive) == 0)
        {
            return null;
        }

        return LockWait.Run(
            call[0],
            () =>
                Answer.Of(
                    OpenCalls.LockFile(
                        ref call[0],
                        (uint)offset,
                        (int)(offset >> 32),
                        (uint)call.Int(3),
                        call.Int(4)
                    )
                ),
            answer =>
                answer?.Error == (int)Win32Error.LockViolation && (call.Int(1) & FailsAtOnce) == 0
        );
    }
}
