using System.Diagnostics;
using System.Reflection;
using MockFs.Callers;
using MockFs.OnDisk;

namespace MockFs.Native;

/// <summary>The system's file functions, as a managed library imports them for itself. A mock serves the common ones.</summary>
internal static class ManagedImports
{
    public static bool Includes(string name) =>
        Served(name) is not null
        || PathFunction.Find(name) is not null
        || HandleArgumentOf(name) is not null;

    public static Hook HookFor(string name, nint real) =>
        new ImportHook(real, name, Served(name), PathFunction.Find(name), HandleArgumentOf(name));

    /// <summary>The assembly whose code has made the call. Null if that is one of .NET's own.</summary>
    public static string? FindCaller() =>
        RealDisk.Run(() =>
        {
            var methods = new StackTrace()
                .GetFrames()
                .Select(frame => frame.GetMethod())
                .OfType<MethodBase>();
            var importer = methods
                .SkipWhile(method => method.DeclaringType != typeof(Thunks))
                .Skip(1)
                .FirstOrDefault(method =>
                    !method.Name.StartsWith("IL_STUB", StringComparison.Ordinal)
                );
            if (importer?.DeclaringType?.Assembly is not { } assembly)
            {
                return importer is null || new Frame(importer, -1).IsDotNet ? null : importer.Name;
            }

            return ProductOf(assembly) == ProductOf(typeof(object).Assembly)
                ? null
                : assembly.GetName().Name;
        });

    private static string? ProductOf(Assembly assembly) =>
        assembly.GetCustomAttribute<AssemblyProductAttribute>()?.Product;

    private static Func<Arguments, Answer?>? Served(string name) =>
        OperatingSystem.IsWindows() ? WindowsImports.Find(name) : LinuxImports.Find(name);

    private static int? HandleArgumentOf(string name) =>
        OperatingSystem.IsWindows()
            ? WindowsImports.HandleArgumentOf(name)
            : LinuxImports.HandleArgumentOf(name);
}
