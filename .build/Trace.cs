using System.Text.RegularExpressions;

namespace Build;

/// <summary>Watches what a program and its children do to the real disk, with strace.</summary>
internal static partial class Trace
{
    /// <summary>The command, so that it writes its successful file calls to <paramref name="file"/>.</summary>
    public static string[] Into(string file, string[] command) =>
        ["strace", "-f", "--seccomp-bpf", "-z", "-e", "trace=%file", "-o", file, .. command];

    /// <summary>The calls in a trace that changed something.</summary>
    public static List<string> Changes(string file) =>
        [.. File.ReadLines(file).Where(call => Change().IsMatch(call))];

    [GeneratedRegex(
        @"O_WRONLY|O_RDWR|O_CREAT|\b(mkdir|rename|unlink|rmdir|symlink|link|chmod|fchmod|utimens|truncate)\w*\("
    )]
    private static partial Regex Change();
}
