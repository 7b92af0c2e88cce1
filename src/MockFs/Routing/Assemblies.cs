using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using MockFs.OnDisk;
using MockFs.Storage;

namespace MockFs.Routing;

/// <summary>
/// Loads an assembly that exists only in a mock. The runtime opens a path itself, below the reach of any patch, so it is
/// given the bytes instead. Each method returns null to leave the path to the runtime.
/// </summary>
internal static class Assemblies
{
    private static readonly ConditionalWeakTable<
        Mount,
        ConcurrentDictionary<string, Assembly>
    > LoadedFiles = [];
    private static readonly ConditionalWeakTable<Assembly, string> Directories = [];
    private static int isProbing;

    public static Assembly? Load(AssemblyLoadContext context, string? path)
    {
        if (ReadOwn(path) is not { } image)
        {
            return null;
        }

        var symbols = ReadOwn(Path.ChangeExtension(path, ".pdb"));
        var assembly = context.LoadFromStream(
            new MemoryStream(image),
            symbols is null ? null : new MemoryStream(symbols)
        );
        if (context == AssemblyLoadContext.Default)
        {
            Directories.AddOrUpdate(assembly, Path.GetDirectoryName(path)!);
            if (Interlocked.Exchange(ref isProbing, 1) == 0)
            {
                AppDomain.CurrentDomain.AssemblyResolve += FindBeside;
            }
        }

        return assembly;
    }

    /// <summary>For <see cref="Assembly.LoadFile"/>. .NET remembers those by path for the whole process, which would hand one mock another's assembly.</summary>
    public static Assembly? LoadFile(string? path)
    {
        if (ReadOwn(path) is null)
        {
            return null;
        }

        var loaded = LoadedFiles.GetOrCreateValue(Router.Active!);
        return loaded.GetOrAdd(Path.GetFullPath(path!), static full =>
            Load(new AssemblyLoadContext($"Assembly.LoadFile({full})"), full)!
        );
    }

    /// <summary>The path by which the runtime finds a real file that a mock with Windows' paths has on drive C.</summary>
    public static string? ToHost(string? path) =>
        Router.Active?.Volume.Syntax is WindowsSyntax syntax && path is not null
            ? syntax.ToHost(path) ?? path
            : path;

    /// <summary><c>LoadFrom</c> looks for dependencies beside <see cref="Assembly.Location"/>, which these assemblies lack.</summary>
    private static Assembly? FindBeside(object? sender, ResolveEventArgs request)
    {
        if (
            request.RequestingAssembly is not { } requester
            || !Directories.TryGetValue(requester, out var directory)
        )
        {
            return null;
        }

        var name = new AssemblyName(request.Name).Name;
        return Load(AssemblyLoadContext.Default, Path.Join(directory, $"{name}.dll"));
    }

    /// <summary>The mock's file at a path, unless the disk has the very same one, which loads with its location.</summary>
    private static byte[]? ReadOwn(string? path)
    {
        if (path is null || !Path.IsPathFullyQualified(path) || Router.Active is not { } mount)
        {
            return null;
        }

        if (mount.OwnershipOf(path) != Ownership.Entry || !IsFile(mount, path))
        {
            return null;
        }

        var bytes = File.ReadAllBytes(path);
        return RealDisk.Run(() => HasBytes(path, bytes)) ? null : bytes;
    }

    private static bool IsFile(Mount mount, string path) =>
        mount is { Overlay: null, Loans: null }
            ? mount.Volume.KindAt(path, Follow.Always) == EntryKind.File
            : File.Exists(path);

    private static bool HasBytes(string path, byte[] bytes) =>
        new FileInfo(path) is { Exists: true } file
        && file.Length == bytes.Length
        && File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes);
}
