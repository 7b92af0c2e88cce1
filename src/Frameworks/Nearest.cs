using System.Reflection;

namespace MockFs.Frameworks;

/// <summary>Finds the attribute that decides a test's mock.</summary>
internal static class Nearest
{
    /// <summary>That of the method, or else of the class that runs it.</summary>
    public static IMockAttribute? For(MethodInfo test) => On(test) ?? On(test.ReflectedType);

    /// <summary>Reflection lists a member's own attributes before those that it inherits.</summary>
    public static IMockAttribute? On(ICustomAttributeProvider? target) =>
        target
            ?.GetCustomAttributes(typeof(IMockAttribute), inherit: true)
            .Cast<IMockAttribute>()
            .FirstOrDefault();
}
