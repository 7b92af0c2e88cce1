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

    /// <summary>Null if no provider has been set, which SQLitePCLRaw reports itself.</summary>
    /// <param name="isNeeded">Whether the database would otherwise be a real file.</param>
    public static Library? Current(bool isNeeded)
    {
        var provider = Provider is null ? typeof(raw) : Provider.GetValue(null)?.GetType();
        return provider is null
            ? null
            : Found.GetOrAdd(provider, Find)
                ?? (
                    !isNeeded
                        ? null
                        : throw new NotSupportedException(
                            $"MockFs.Sqlite cannot find the native SQLite behind {provider.Name}, so the database would be a real file. "
                                + "Use a provider that imports SQLite by name, such as SQLitePCLRaw.bundle_e_sqlite3's, or open the database inside Mock.Bypass."
                        )
                );
    }

    /// <summary>Null if SQLite has none of that name.</summary>
    public NativeVfs* FindVfs(string? name)
    {
        fixed (byte* text = name is null ? null : Encoding.UTF8.GetBytes(name + '\0'))
        {
            return (
                (delegate* unmanaged[Cdecl]<byte*, NativeVfs*>)
                    NativeLibrary.GetExport(handle, "sqlite3_vfs_find")
            )(text);
        }
    }

    public void Register(NativeVfs* vfs) =>
        _ = (
            (delegate* unmanaged[Cdecl]<NativeVfs*, int, int>)
                NativeLibrary.GetExport(handle, "sqlite3_vfs_register")
        )(vfs, 0);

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
