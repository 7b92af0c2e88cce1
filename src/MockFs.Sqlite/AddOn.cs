using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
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
        MockFs.AddOns.SameBuild.Require(typeof(Mock).Assembly, typeof(AddOn).Assembly);
        StartWithCore();
    }

    /// <summary>Another core may lack what this names, so it must not be compiled before the check.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void StartWithCore()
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
        Patches.Apply(FindStatementMaker(), new(Own(nameof(BeforeStatement))));
        SharedAssemblies.Add(typeof(raw).Assembly);
        Pools.Start();
    }

    private static MethodInfo Own(string name) =>
        typeof(AddOn).GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static)!;

    /// <summary>Every way to prepare a statement ends in this method.</summary>
    private static MethodInfo FindStatementMaker() =>
        typeof(sqlite3_stmt).GetMethod(
            "From",
            BindingFlags.NonPublic | BindingFlags.Static,
            [typeof(nint), typeof(sqlite3)]
        )
        ?? throw new PlatformNotSupportedException(
            $"SQLitePCLRaw {typeof(raw).Assembly.GetName().Version} has no sqlite3_stmt.From, which MockFs.Sqlite needs. Update MockFs.Sqlite"
        );

    private static unsafe void BeforeStatement(ref nint __0, sqlite3 __1)
    {
        if (__0 == 0 || Vfs.OfConnection(__1)?.Library is not { } library)
        {
            return;
        }

        var sql = library.SqlOf(__0);
        if (!SharedMemory.MayAttach(sql))
        {
            return;
        }

        var realVfs = Layers.NameOf(library.FindVfs(null));
        if (SharedMemory.Redirect(Encoding.UTF8.GetString(sql), realVfs) is { } redirected)
        {
            __0 = library.Replace(__1.DangerousGetHandle(), __0, redirected);
        }
    }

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
        if (name.IsSharedMemory || Library.Current(isNeeded: !name.IsMemory) is not { } library)
        {
            return;
        }

        var layers = Layers.Of(library, name.VfsName);
        __state = Vfs.For(owner, library, layers.Bottom);
        if (__state is not null)
        {
            Vfs.TakeRefusal();
            __0 = utf8z.FromString(name.WithoutVfs);
            __3 = utf8z.FromString(
                layers.HasCipher ? library.AddCipher(__state.Name) : __state.Name
            );
        }
    }

    /// <summary>An exception cannot cross SQLite's code, so a refusal is thrown again from here.</summary>
    private static void AfterOpen(ref sqlite3 __1, int __result, Vfs? __state)
    {
        if (__state is null)
        {
            return;
        }

        __state.KeepAliveWith(__1);
        var refusal = Vfs.TakeRefusal();
        if (refusal is not null && __result != raw.SQLITE_OK)
        {
            __1.Dispose();
            throw refusal;
        }
    }
}
