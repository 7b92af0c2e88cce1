using System.Reflection;

namespace MockFs.Callers;

/// <summary>One method on the <see cref="CallStack"/>.</summary>
/// <param name="Method">The method.</param>
/// <param name="Offset">Where in its IL it has got to, or -1 if the runtime cannot tell.</param>
internal sealed record Frame(MethodBase Method, int Offset)
{
    /// <summary>
    /// How the names of .NET's methods start. A method that was made at run time has no assembly,
    /// so its name is all there is to go by.
    /// </summary>
    private static readonly string[] DotNetMethods =
    [
        "System.",
        "Microsoft.Win32.",
        "Microsoft.VisualBasic.",
        "Interop",
        "IL_STUB",
        "InvokeStub_",
    ];

    private static readonly string[] Reflection =
    [
        "System.Reflection.Method",
        "System.Reflection.RuntimeMethodInfo",
        "System.RuntimeMethodHandle",
        "System.Delegate",
        "InvokeStub_",
    ];

    /// <summary>The method's full name. One that Harmony has re-emitted is named after the original.</summary>
    public string Name =>
        field ??= Method.DeclaringType is { } type ? $"{type.FullName}.{Method.Name}" : Method.Name;

    /// <summary>Null for a method that was made at run time.</summary>
    public Library? Library => Method.DeclaringType is { } type ? Library.Of(type.Assembly) : null;

    public bool IsDotNet => Library?.IsDotNet ?? NameStartsWithAny(DotNetMethods);

    public bool IsReflection => IsDotNet && NameStartsWithAny(Reflection);

    /// <summary>Whether it runs work that someone else asked for, so the frames beyond it did not make this call.</summary>
    public bool IsDispatcher =>
        IsReflection || (IsDotNet && NameStartsWithAny(["System.Threading.", "System.AppContext"]));

    public bool IsFinalizer =>
        Method is MethodInfo { Name: "Finalize" } method
        && method.GetBaseDefinition().DeclaringType == typeof(object);

    /// <summary>The type that the method was written in, even if it is a lambda or is async.</summary>
    public Type? WrittenIn
    {
        get
        {
            var type = Method.DeclaringType;
            while (type is { IsNested: true, Name: ['<', ..] })
            {
                type = type.DeclaringType;
            }

            return type;
        }
    }

    public bool NameStartsWithAny(string[] prefixes) =>
        Array.Exists(prefixes, prefix => Name.StartsWith(prefix, StringComparison.Ordinal));
}
