using System.Text.RegularExpressions;

namespace MockFs.Tests.Conformance;

/// <summary>
/// The one list of places where an oracle is not the disk that it stands for, and so is not believed. Such a step runs on
/// neither side, so the two trees stay alike. <see cref="Windows.DocumentedTests"/> holds the mock to each source instead.
/// </summary>
internal static class KnownDifferences
{
    // A pattern is matched against "test: step [case]", where the case is most often a Situation.
    private const string Move = @": (File|Directory)\.Move ";
    private const string Replace = @": File\.Replace ";
    private const string Words = "[a-z -]*";
    private const string Any = "[a-z /-]*";
    private const string End = @"[;\]]";
    private const string Watching =
        nameof(WatcherTests.Each_operation_raises_the_same_events) + ": events of ";

    /// <summary>Where kernels disagree with each other.</summary>
    private static readonly Difference[] OfLinux =
    [
        new(
            "move over a parent",
            "Linux 7.3 says that the parent is not empty. Linux 6, like the mock, first objects to the separator after it.",
            "A run on each",
            @": File\.Move (overwrite:True )?(?<parent>\S+)/\S+ (to )?\k<parent>/( |$)"
        ),
    ];

    /// <summary>
    /// Wine 8. Its habit of hiding dot files is not here, because the build switches that off. [MS-FSA] is at
    /// https://learn.microsoft.com/en-us/openspecs/windows_protocols/ms-fsa/, the Win32 reference at
    /// https://github.com/MicrosoftDocs/sdk-api, and Testably's tests at https://github.com/Testably/Testably.Abstractions.
    /// What is marked "unverified" is in no source that could be found, and wants checking on real Windows.
    /// </summary>
    public static IReadOnlyList<Difference> OfWine { get; } =
    [
        new(
            "archive",
            "Every file has Archive, and no directory. See Believed.",
            "[MS-FSA] 2.1.5.15.2"
        ),
        new(
            "creation time",
            "It is the write time. See Creation.",
            "[MS-FSA] 2.1.5.1.1 and 2.1.5.15.2"
        ),
        new(
            "attributes",
            "It keeps only ReadOnly, Hidden and System, and a directory loses ReadOnly and can be deleted.",
            "[MS-FSA] 2.1.5.15.2 and 2.1.5.15.3",
            @"SetAttributes.* \[-1\]",
            @"SetAttributes dir \[ReadOnly\]",
            $@"SetAttributes \S+ ReadOnly \[{Words}directory"
        ),
        new(
            "encryption",
            "EncryptFile and DecryptFile succeed and do nothing.",
            "dotnet/runtime, EncryptDecrypt.cs; the error for a missing file is unverified",
            @"\.(En|De)crypt\("
        ),
        new(
            "limits",
            "Names and paths have Linux's limits, in bytes, and a name over the limit counts as missing.",
            "[MS-FSA] 2.1.5.1; Win32 reference, Maximum Path Length Limitation; the error codes are unverified",
            @"\[256 bytes\]",
            @"name \+ ""x""\]\) \[255 bytes\]",
            "n{256}",
            "(parents for|write at|exists at) (4095|4096|40000)$"
        ),
        new(
            "patterns",
            "It drops names that match a final dot.",
            "[MS-FSA] 2.1.4.4",
            @"pattern \*\.$"
        ),
        new(
            "directory as a file",
            "It reports a name that is taken, or after a separator a refusal. Windows reports a refusal, or a missing path.",
            "[MS-FSA] 2.1.5.1, phase 7; Wine's own test_CreateFileA, which marks the separator's case as to do",
            $@"(FileStream \S+ CreateNew|Copy.*overwrite:False) .*[\[ ]directory{End}",
            $@"({nameof(FileTests.Every_way_to_open_a_file_gives_the_same_stream)}:|FileStream|File\.(Copy|ReadAll|WriteAll|AppendAll|SetLast)).*directory/"
        ),
        new(
            "file as a directory",
            "It swaps the errors for a bad name, a bad directory, a taken name and a missing path.",
            "[MS-FSA] 2.1.5.1, phases 1 and 7; the error for a search below a file is unverified",
            $@"(FileStream \S+ CreateNew|Copy.*overwrite:False) .*file/{End}",
            $@"Directory\.Delete .*\[{Words}file/",
            $@"Directory\.Delete \S+ recursive \[{Words}file",
            @"ResolveLinkTarget .*\[below a file",
            $@"{Replace}.*\[{Any}, {Words}file/"
        ),
        new(
            "move to a separator",
            "A separator after the destination demands a directory. Windows ignores it.",
            "dotnet/runtime, MoveFile_TrailingDestinationSlash",
            $@"{Move}.*\[{Words}file, {Words}(missing|file)/",
            $@"{Move}.*\[{Words}directory/?, {Words}file/",
            $@"{Replace}.*\[{Any}, {Any}, {Words}(missing|file)/"
        ),
        new(
            "move to another case",
            "The name keeps its old letter case.",
            "[MS-FSA] 2.1.5.15.12",
            @"Move\(t\[""(file|dir)""\], t\[""(FILE|DIR)""\]\)",
            $@"({Move}|{Replace}).*, {Words}recased"
        ),
        new(
            "move over read-only",
            "A read-only file is replaced.",
            "[MS-FSA] 2.1.5.15.12",
            @"File\.Move\(t\[""a""\], t\[""copy""\], overwrite",
            $@"{Move}.*overwrite:True.*\[{Words}(file|directory/?), read-only file"
        ),
        new(
            "move into itself",
            "It reports a bad argument or a taken name.",
            "[MS-FSA] 2.1.5.15.12 and its note on the destination's share mode",
            @"Directory\.Move\(t\[""new""\], t\[""new/",
            $@"{Move}.*\[{Words}directory/?, inner {Words}(missing|file|directory)"
        ),
        new(
            "move what is in use",
            "A directory moves though something in it is open.",
            "[MS-FSA] 2.1.5.15.12",
            ": move parent with ",
            @"Directory\.Move\(t\[""a""\], t\[""moved""\]\)",
            $@"{Move}.*\[open directory"
        ),
        new(
            "copy over a file",
            "The copy does not become read-only.",
            "Win32 reference, CopyFileW",
            $@"File\.Copy .*overwrite:True \[read-only {Words}file, (recased )?(open )?file{End}"
        ),
        new(
            "replace",
            "It never opens the old file, so it takes a directory, the new file itself or one that is not shared, and may leave scratch files. It refuses a read-only new file even if metadata errors are ignored, and keeps no attributes.",
            "Win32 reference, ReplaceFileW; Testably's ReplaceTests",
            ": replace with (?!ReadWrite, Delete)",
            $@"{Replace}.*\[{Any}, {Words}(directory|open file|same file)",
            $@"{Replace}.*\[read-only {Any}, {Words}file"
        ),
        new(
            "backup",
            "A backup that cannot be made gives the move's error, and one that is read-only is replaced.",
            "https://github.com/TestableIO/System.IO.Abstractions/pull/307 for a missing directory; ERROR_UNABLE_TO_REMOVE_REPLACED for the rest is unverified",
            $@"{Replace}.*\[file, file, {Words}(directory|nowhere|below a file|open file|read-only)"
        ),
        new(
            "pending delete",
            "A file that is deleted while it is open keeps its name, and can be opened again.",
            "dotnet/runtime, ctor_str_fm_fa_fs.delete.cs; [MS-FSA] 2.1.5.5",
            @"(File\.Delete .*\[open file|Directory\.Delete \S+ recursive \[open directory/?|Dispose \[.*temporary stream); a ",
            nameof(SharingTests.An_open_file_is_deleted_moved_copied_and_replaced)
                + ": .*after delete with (ReadWrite, )?Delete",
            nameof(WatcherTests.An_open_file_is_reported_by_its_present_name)
                + @": events of (File\.Delete|stream\.WriteByte\(2|stream\.Dispose)"
        ),
        new(
            "delete what is watched",
            "The watcher hears nothing.",
            "https://github.com/dotnet/runtime/issues/126295"
        ),
        new(
            "delete on close",
            "A file that has moved stays.",
            "[MS-FSA] 2.1.5.5",
            @"File\.Move\(t\[""moved""\], t\[""elsewhere""\]\)",
            $@"{Move}.*\[open file.*; a temporary"
        ),
        new(
            "delete what is mapped",
            "It succeeds.",
            "Win32 reference, DeleteFileW",
            nameof(MemoryMapTests.A_view_outlives_its_map_and_its_name) + @": File\.Delete"
        ),
        new(
            "range locks",
            "They stop no reads or writes, and unlocking a free range is a lock violation.",
            "[MS-FSA] 2.1.4.10 and 2.1.5.9",
            nameof(SharingTests.Ranges_are_locked_and_unlocked)
                + @": (.*Byte\(1?\) \[locked\]|first\.Unlock\(1, 1\))"
        ),
        new(
            "read-only handle",
            "It can set times, and setting its length reports a bad handle.",
            "Win32 reference, SetFileTime, whose error code is unverified; [MS-FSA], FileEndOfFileInformation",
            @": setter \d \[Read\]",
            @"RandomAccess\.SetLength.* Read\]",
            @"SetLastWriteTimeUtc \d+ \[read-only .*stream"
        ),
        new(
            "read-only file",
            "Its times cannot be set, yet it can be opened to be deleted on close.",
            "[MS-FSA] 2.1.5.1.2.1",
            $@"File\.SetLast\w+ .*\[read-only {Words}file{End}",
            $@"FileStream \S+ OpenOrCreate Read .*DeleteOnClose \[read-only {Words}file{End}"
        ),
        new(
            "set write time",
            "A write moves a time that was set through the same handle.",
            "[MS-FSA] 2.1.4.17 and 2.1.5.15.2",
            @": (Write|SetLength) \d+ \[dated"
        ),
        new(
            "watch filters",
            "Each filter is the nearest of inotify's, which lets other changes through.",
            "[MS-FSA] 2.1.5.1.1 and 2.1.5.15.2",
            Watching
                + @"(File\.Create\(.*(LastWrite|Size)\]|\w+\.SetLastWriteTimeUtc.*\[Size\]|.*\[(LastAccess|CreationTime)\])"
        ),
        new(
            "watch a move over a file",
            "It does not report that the old file went.",
            "fsnotify's test of a rename over an existing file, on Windows",
            Watching + @"File\.Move\(t\[""w/c""\], t\[""w/empty""\].*FileName"
        ),
        new(
            "watch subdirectories",
            "It watches only those that it saw made, even after they leave, and takes a move between two for a rename.",
            "[MS-FSA] 2.1.4.1 and 2.1.5.15.12",
            nameof(WatcherTests.Subdirectories_are_watched_as_they_come_move_and_go)
                + ": events of .*(w/old|/deep/|/inner/|/later|recursive)"
        ),
    ];

    public static void SkipIfListed(string test)
    {
        if (
            OperatingSystem.IsWindows()
            && !Disk.IsWine
            && test == nameof(LimitTests.A_sparse_file_reaches_beyond_4_GiB)
        )
        {
            Assert.Inconclusive("NTFS would write out every zero.");
        }
    }

    /// <summary>The name of the difference that a step would meet, or null.</summary>
    public static string Covering(string test, string step) => (
            Disk.IsWine ? OfWine
            : OperatingSystem.IsLinux() ? OfLinux
            : []
        ).FirstOrDefault(known => known.Covers($"{test}: {step}"))?.Name;

    public static FileAttributes Believed(FileAttributes attributes) =>
        Disk.IsWine && attributes != (FileAttributes)(-1)
            ? attributes & ~(FileAttributes.Archive | FileAttributes.Normal)
            : attributes;

    /// <summary>A creation time, or null where the disk keeps none.</summary>
    public static DateTime? Creation(DateTime time) => Disk.IsWine ? null : time;

    /// <summary>What the oracle does, the source that says otherwise, and patterns for the steps that would show it.</summary>
    public sealed record Difference(
        string Name,
        string Behaviour,
        string Source,
        params string[] Steps
    )
    {
        private readonly Regex[] patterns = Array.ConvertAll(Steps, step => new Regex(step));

        public bool Covers(string step) => Array.Exists(patterns, pattern => pattern.IsMatch(step));
    }
}
