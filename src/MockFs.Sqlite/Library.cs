using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using SQLitePCL;

namespace MockFs.Sqlite;

/// <summary>The application's own native SQLite, found through the imports of its SQLitePCLRaw provider.</summary>
internal sealed unsafe class Library(nint handle)
{
    private const BindingFlags Any =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static;

    private static readonly FieldInfo? Provider = typeof(raw).GetField("_imp", Any);
    private static readonly ConcurrentDictionary<Type, Library?> Found = [];

    private readonly delegate* unmanaged[Cdecl]<nint, byte*> getSql = (delegate* unmanaged[Cdecl]<
        nint,
        byte*>)
        NativeLibrary.GetExport(handle, "sqlite3_sql");

    /// <summary>Whether it is SQLite3 Multiple Ciphers.</summary>
    public bool HasCiphers { get; } =
        NativeLibrary.TryGetExport(handle, "sqlite3mc_vfs_create", out _);

    /// <summary>Null if no provider has been set, which SQLitePCLRaw reports itself.</summary>
    /// <param name="isNeeded">Whether the database would otherwise be a real file.</param>
    public static Library? Current(bool isNeeded)
    {
        var provider = Provider is null ? typeof(raw) : Provider.GetValue(null)?.GetType();
        if (provider is null)
        {
            return null;
        }

        var library = Found.GetOrAdd(provider, Find);
        if (library is null && isNeeded)
        {
            throw new NotSupportedException(
                $"MockFs.Sqlite cannot find the native SQLite behind {provider.Name}, so the database would be a real file. "
                    + "Use a provider that imports SQLite by name, such as SQLitePCLRaw.bundle_e_sqlite3's, or open the database inside Mock.Bypass."
            );
        }

        return library;
    }

    /// <summary>Null if SQLite has none of that name.</summary>
    public NativeVfs* FindVfs(string? name)
    {
        var find = (delegate* unmanaged[Cdecl]<byte*, NativeVfs*>)
            NativeLibrary.GetExport(handle, "sqlite3_vfs_find");
        fixed (byte* text = name is null ? null : Encoding.UTF8.GetBytes(name + '\0'))
        {
            return find(text);
        }
    }

    public void Register(NativeVfs* vfs)
    {
        var register = (delegate* unmanaged[Cdecl]<NativeVfs*, int, int>)
            NativeLibrary.GetExport(handle, "sqlite3_vfs_register");
        _ = register(vfs, 0);
    }

    /// <summary>Lays the cipher's layer on a file system, once, and returns the name of the two together.</summary>
    public string AddCipher(string below)
    {
        var name = Layers.CipherPrefix + below;
        lock (Found)
        {
            if (FindVfs(name) is null)
            {
                var create = (delegate* unmanaged[Cdecl]<byte*, int, int>)
                    NativeLibrary.GetExport(handle, "sqlite3mc_vfs_create");
                fixed (byte* text = Encoding.UTF8.GetBytes(below + '\0'))
                {
                    // If this fails, SQLite will report that it has no file system of that name.
                    _ = create(text, 0);
                }
            }
        }

        return name;
    }

    /// <summary>The text that a statement was prepared from.</summary>
    public ReadOnlySpan<byte> SqlOf(nint statement) =>
        MemoryMarshal.CreateReadOnlySpanFromNullTerminated(getSql(statement));

    /// <summary>
    /// Prepares <paramref name="sql"/>, and finalizes the statement that it replaces. If the text
    /// has an error, the old statement is returned.
    /// </summary>
    public nint Replace(nint connection, nint statement, string sql)
    {
        var prepare = (delegate* unmanaged[Cdecl]<nint, byte*, int, nint*, nint, int>)
            NativeLibrary.GetExport(handle, "sqlite3_prepare_v2");
        var finalize = (delegate* unmanaged[Cdecl]<nint, int>)
            NativeLibrary.GetExport(handle, "sqlite3_finalize");
        nint replacement = 0;
        fixed (byte* text = Encoding.UTF8.GetBytes(sql + '\0'))
        {
            if (prepare(connection, text, -1, &replacement, 0) != raw.SQLITE_OK)
            {
                return statement;
            }
        }

        _ = finalize(statement);
        return replacement;
    }

    private static Library? Find(Type provider)
    {
        var import = provider
            .GetNestedTypes(Any)
            .Select(type =>
                type.GetMethod("sqlite3_open_v2", Any)?.GetCustomAttribute<DllImportAttribute>()
            )
            .FirstOrDefault(found => found is not null);
        return
            import is not null
            && NativeLibrary.TryLoad(import.Value, provider.Assembly, null, out var handle)
            && NativeLibrary.TryGetExport(handle, "sqlite3_vfs_register", out _)
            ? new(handle)
            : null;
    }
}
