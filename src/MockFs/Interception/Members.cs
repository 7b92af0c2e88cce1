using System.Reflection;

namespace MockFs.Interception;

/// <summary>How this folder asks reflection for a type's members.</summary>
internal static class Members
{
    /// <summary>All that the type itself declares, private and static members too.</summary>
    public const BindingFlags Declared =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Static
        | BindingFlags.Instance
        | BindingFlags.DeclaredOnly;
}
