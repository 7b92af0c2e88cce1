using System.Diagnostics;
using System.IO.Enumeration;

namespace MockFs.Probe;

/// <summary>
/// Runs all of System.IO until the JIT has optimised it, then installs the first mock and runs it again, on threads with
/// and without mocks. A patch that inlining or tiering loses shows as a wrong answer, a crash or a real folder.
/// </summary>
internal static class HotLoop
{
    public const int ClearError = 3;

    public static int Run(string realFolder, string mockFolder)
    {
        Heat(() => Exercise(Path.Join(realFolder, "before")));
        var work = Enumerable
            .Range(0, 3)
            .Select(thread =>
                Task.Factory.StartNew(
                    () =>
                    {
                        // The real thread starts while the patches go in. The others share one path, which they could not on a disk.
                        if (thread == 0)
                        {
                            Heat(() => Exercise(Path.Join(realFolder, "after")));
                            return;
                        }

                        Heat(() =>
                        {
                            using var fs = Mock.Install(
                                options: new() { CurrentDirectory = mockFolder }
                            );
                            Exercise(Path.Join(mockFolder, "work"));
                            ExerciseWhatNeedsAMock(mockFolder);
                            fs.OpenFiles.ShouldBeEmpty();
                        });
                    },
                    TaskCreationOptions.LongRunning
                )
            )
            .ToArray();
        try
        {
            Task.WaitAll(work);
            Console.WriteLine("passed");
            return 0;
        }
        catch (AggregateException failure) when (failure.InnerExceptions.All(IsAboutLatePatching))
        {
            Console.WriteLine(failure.InnerException.Message);
            return ClearError;
        }
    }

    private static bool IsAboutLatePatching(Exception exception) =>
        exception is NotSupportedException
        && (
            exception.Message.Contains("MockFsPatchAtStartup")
            || exception.Message.Contains("a trial mock did not work")
        );

    /// <summary>Tiering needs both calls and time, since it compiles in the background.</summary>
    private static void Heat(Action round)
    {
        round();
        var clock = Stopwatch.StartNew();
        for (var rounds = 0; rounds < 100 || clock.ElapsedMilliseconds < 1000; rounds++)
        {
            round();
        }
    }

    private static void Exercise(string folder)
    {
        var (a, b, c) = (
            Path.Join(folder, "a"),
            Path.Join(folder, "b"),
            Path.Join(folder, "sub", "deep", "c")
        );
        Directory.CreateDirectory(Path.GetDirectoryName(c));
        File.WriteAllText(a, "one");
        File.AppendAllText(a, "two");
        File.Copy(a, b);
        File.Move(b, c);
        File.WriteAllBytesAsync(b, [1, 2]).GetAwaiter().GetResult();
        File.Replace(b, a, Path.Join(folder, "backup"));
        Directory.Move(Path.Join(folder, "sub"), Path.Join(folder, "moved"));
        File.ReadAllText(Path.Join(folder, "moved", "deep", "c")).ShouldBe("onetwo");
        (File.Exists(a), File.Exists(b), Directory.Exists(folder), new FileInfo(a).Length).ShouldBe(
            (true, false, true, 2)
        );

        var time = new DateTime(2001, 2, 3, 4, 5, 6, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(a, time);
        File.GetLastWriteTimeUtc(a).ShouldBe(time);
        File.SetAttributes(a, FileAttributes.ReadOnly);
        new FileInfo(a).IsReadOnly.ShouldBeTrue();
        File.SetAttributes(a, FileAttributes.Normal);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(a, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            File.CreateSymbolicLink(b, "a")
                .ResolveLinkTarget(returnFinalTarget: true)
                .FullName.ShouldBe(a);
            File.Delete(b);
        }

        ExerciseHandles(b);
        ExerciseListings(folder);
        Directory.Delete(folder, recursive: true);
        Path.Exists(folder).ShouldBeFalse();
    }

    private static void ExerciseHandles(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.Create,
            Access = FileAccess.ReadWrite,
            Options = FileOptions.DeleteOnClose | FileOptions.SequentialScan,
            PreallocationSize = 8,
        };
        using (var stream = new FileStream(path, options))
        {
            stream.Write([1, 2, 3, 4]);
            stream.Flush(flushToDisk: false);
            stream.SetLength(3);
            stream.Seek(-1, SeekOrigin.End);
            stream.ReadByte().ShouldBe(3);
            if (!OperatingSystem.IsMacOS())
            {
                stream.Lock(0, 1);
                stream.Unlock(0, 1);
            }

            var handle = stream.SafeFileHandle;
            RandomAccess.Write(handle, [new byte[] { 5 }, new byte[] { 6 }], 3);
            RandomAccess.Read(handle, [new byte[2], new byte[9]], 0).ShouldBe(5);
            RandomAccess.GetLength(handle).ShouldBe(5);
            File.SetLastAccessTimeUtc(handle, File.GetLastWriteTimeUtc(handle));
            File.SetAttributes(handle, File.GetAttributes(handle));
        }

        File.Exists(path).ShouldBeFalse();
    }

    private static void ExerciseListings(string folder)
    {
        var everything = new EnumerationOptions { RecurseSubdirectories = true };
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Length.ShouldBe(3);
        new DirectoryInfo(folder).GetFileSystemInfos().Length.ShouldBe(3);
        new FileSystemEnumerable<long>(
            folder,
            (ref entry) => entry.IsDirectory ? 0 : entry.Length,
            everything
        )
            .Sum()
            .ShouldBe(14);
        new FileSystemEnumerable<(string, int)>(
            folder,
            (ref entry) => (entry.ToFullPath(), 1),
            everything
        )
            .Count()
            .ShouldBe(5);
        foreach (var first in Directory.EnumerateFileSystemEntries(folder))
        {
            first.ShouldStartWith(folder);
            break;
        }
    }

    /// <summary>These would move the process, fill the real temp directory or wait for a device. The last type is new to the process.</summary>
    private static void ExerciseWhatNeedsAMock(string folder)
    {
        var temp = Directory.CreateTempSubdirectory(Path.GetFileName(folder)).FullName;
        Directory.SetCurrentDirectory(temp);
        Path.GetFullPath("x").ShouldBe(Path.Join(temp, "x"));
        using (var stream = File.OpenWrite(Path.GetTempFileName()))
        {
            stream.Flush(flushToDisk: true);
        }

        new FileSystemEnumerable<Guid>(Path.GetTempPath(), (ref entry) => Guid.Empty)
            .Count()
            .ShouldBe(3);
    }
}
