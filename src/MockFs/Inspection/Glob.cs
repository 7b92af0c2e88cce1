using System.Runtime.CompilerServices;
using Microsoft.Extensions.FileSystemGlobbing;
using Microsoft.Extensions.FileSystemGlobbing.Abstractions;

namespace MockFs.Inspection;

/// <summary>Matches relative paths against globs, with Microsoft.Extensions.FileSystemGlobbing and no file system.</summary>
internal sealed class Glob
{
    private readonly Matcher matcher;

    public Glob(IEnumerable<string> patterns, bool caseSensitive, string parameter)
    {
        matcher = new Matcher(
            caseSensitive ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase
        );
        foreach (var pattern in patterns)
        {
            Check(pattern, parameter);
            var names = pattern.Split('/', '\\');
            if (Path.IsPathRooted(pattern) || names.Contains(".."))
            {
                throw new ArgumentException(
                    $"The glob '{pattern}' must stay below where it starts: it cannot be absolute, or have '..' in it.",
                    parameter
                );
            }

            matcher.AddInclude(pattern);
        }
    }

    /// <summary>Refuses the syntax of other globs, which this library would take literally and so never match.</summary>
    public static void Check(string pattern, string parameter)
    {
        if (string.IsNullOrWhiteSpace(pattern) || pattern.Contains('\0'))
        {
            throw new ArgumentException(
                "A glob cannot be empty. '**' matches everything.",
                parameter
            );
        }

        if (
            pattern.Contains('?')
            || pattern.Contains("***", StringComparison.Ordinal)
            || (pattern.Contains('{') && pattern.Contains(','))
            || pattern[0] == '!'
        )
        {
            throw new ArgumentException(
                $"The glob '{pattern}' is not supported: '*' stands for part of a name, '**' for any directories, and there are no other wildcards.",
                parameter
            );
        }
    }

    /// <param name="path">A relative path with <c>/</c>.</param>
    public bool IsMatch(string path) => matcher.Execute(new Folder(path.Split('/'), 0)).HasMatches;

    /// <summary>A directory in a tree that holds only the one path. The path's end counts as a file, whatever it is.</summary>
    private sealed class Folder(string[] names, int depth) : DirectoryInfoBase
    {
        public override string Name => depth == 0 ? "" : names[depth - 1];

        public override string FullName => Name;

        public override DirectoryInfoBase? ParentDirectory => null;

        public override IEnumerable<FileSystemInfoBase> EnumerateFileSystemInfos()
        {
            // The matcher recurses, once for each name.
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return
            [
                depth == names.Length - 1 ? new Leaf(names[depth]) : new Folder(names, depth + 1),
            ];
        }

        public override DirectoryInfoBase? GetDirectory(string path) => null;

        public override FileInfoBase? GetFile(string path) => null;
    }

    private sealed class Leaf(string name) : FileInfoBase
    {
        public override string Name => name;

        public override string FullName => name;

        public override DirectoryInfoBase? ParentDirectory => null;
    }
}
