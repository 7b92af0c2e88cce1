using System.Reflection;
using MockFs.Interception;
using MockFs.Routing;
using SQLitePCL;

namespace MockFs.Sqlite;

/// <summary>Gives each connection that is opened under a mock that mock's own <see cref="Vfs"/>, which it keeps for life.</summary>
internal static class AddOn
{
    /// <summary>Whose connections the calling code makes: its mount's, the guard's, or with null the disk's.</summary>
    public static object? Owner => Router.Active ?? (Guard.Applies ? typeof(Guard) : (object?)null);

    /// <summary>The core calls this by name, when it has patched the framework.</summary>
    public static void Start()
    {
        var database = typeof(sqlite3).MakeByRefType();
        Patches.Apply(
            typeof(raw).GetMethod(
                nameof(raw.sqlite3_open_v2),
                [typeof(utf8z), database, typeof(int), typeof(utf8z)]
            )!,
            new(Own(nameof(BeforeOpen)), Own(nameof(AfterOpen)))
        );
        Patches.Apply(
            typeof(raw).GetMethod(nameof(raw.sqlite3_open), [typeof(utf8z), database])!,
            new(Own(nameof(OpenByDefault)))
        );
        SharedAssemblies.Add(typeof(raw).Assembly);
        Pools.Start();
    }

    private static MethodInfo Own(string name) =>
        typeof(AddOn).GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static)!;

    private static bool OpenByDefault(utf8z __0, ref sqlite3 __1, ref int __result)
    {
        __result = raw.sqlite3_open_v2(
            __0,
            out __1,
            raw.SQLITE_OPEN_READWRITE | raw.SQLITE_OPEN_CREATE,
            default(utf8z)
        );
        return false;
    }

    private static void BeforeOpen(ref utf8z __0, int __2, ref utf8z __3, out Vfs? __state)
    {
        __state = null;
        if (Library.Current(isNeeded: false) is { } sqlite)
        {
            RealVfs.Watch(sqlite);
        }

        if (Owner is not { } owner)
        {
            return;
        }

        var name = new DatabaseName(__0.utf8_to_string() ?? "", __2, __3.utf8_to_string());
        if (!name.IsSharedMemory && Library.Current(isNeeded: !name.IsMemory) is { } library)
        {
            __state = Vfs.For(owner, library, name.VfsName);
            Vfs.TakeRefusal();
            __0 = utf8z.FromString(name.WithoutVfs);
            __3 = utf8z.FromString(__state?.Name ?? name.VfsName);
        }
    }

    /// <summary>An exception cannot cross SQLite's code, so the guard's is thrown again from here.</summary>
    private static void AfterOpen(ref sqlite3 __1, int __result, Vfs? __state)
    {
        __state?.KeepAliveWith(__1);
        if (__state is not null && Vfs.TakeRefusal() is { } refusal && __result != raw.SQLITE_OK)
        {
            __1.Dispose();
            throw refusal;
        }
    }
}
