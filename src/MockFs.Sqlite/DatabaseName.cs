using SQLitePCL;

namespace MockFs.Sqlite;

/// <summary>What a database's name, which may be a <c>file:</c> URI, says about where it lives.</summary>
internal sealed class DatabaseName
{
    private const string VfsKey = "vfs=";

    public DatabaseName(string text, int flags, string? vfs)
    {
        var parts = text.StartsWith("file:", StringComparison.Ordinal)
            ? text.Split('#')[0].Split('?', 2)
            : [text];
        var parameters = parts is [_, var query] ? query.Split('&') : [];
        var others = Array.FindAll(parameters, parameter =>
            !parameter.StartsWith(VfsKey, StringComparison.Ordinal)
        );

        // The URI's choice would win over the one that is passed beside it.
        VfsName = ValueOf("vfs") ?? vfs;
        WithoutVfs =
            others.Length == parameters.Length ? text : $"{parts[0]}?{string.Join('&', others)}";
        IsMemory =
            VfsName == "memdb"
            || parts[0] is ":memory:" or "file::memory:"
            || (flags & raw.SQLITE_OPEN_MEMORY) != 0
            || ValueOf("mode") == "memory";
        IsSharedMemory =
            IsMemory
            && (
                VfsName == "memdb"
                || (flags & raw.SQLITE_OPEN_SHAREDCACHE) != 0
                || ValueOf("cache") == "shared"
            );

        // If a parameter is repeated, the last one counts.
        string? ValueOf(string key)
        {
            var prefix = $"{key}=";
            var found = Array.FindLast(parameters, parameter =>
                parameter.StartsWith(prefix, StringComparison.Ordinal)
            );
            return found is null ? null : Uri.UnescapeDataString(found[prefix.Length..]);
        }
    }

    /// <summary>The real file system that it asks for, or null for the default.</summary>
    public string? VfsName { get; }

    public string WithoutVfs { get; }

    public bool IsMemory { get; }

    /// <summary>Such a database has no file, and SQLite shares it only among connections of one file system.</summary>
    public bool IsSharedMemory { get; }
}
