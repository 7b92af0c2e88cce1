using CsCheck;

namespace MockFs.Tests.Differential;

/// <summary>
/// Generates paths from so few names that they keep colliding. Each kind of entry has a few usual paths, or nearly every
/// call would fail for a missing parent; but any path can turn up in any role.
/// </summary>
internal static class Paths
{
    private static readonly Gen<string> Name = Gen.OneOfConst(
        "a",
        "a",
        "a",
        "b",
        "b",
        "f",
        "f",
        "g",
        "l",
        "l",
        "A"
    );

    private static readonly Gen<string> Stray = Gen.Frequency(
        (8, Name),
        (6, Join(Name, Name)),
        (2, Join(Name, Join(Name, Name))),
        (3, Gen.OneOf(Name, Join(Name, Name)).Select(path => path + "/")),
        (1, Join(Name, Gen.Const(new string('n', 256))))
    );

    public static Gen<string> File { get; } = Usually("f", "f", "f", "g", "g", "a/f", "a/f", "l");

    public static Gen<string> Directory { get; } = Usually("a", "a", "a", "b", "b", "a/b", "l");

    public static Gen<string> Link { get; } = Usually("l", "l", "a/l");

    public static Gen<string> Any { get; } = Gen.OneOf(File, Directory);

    /// <summary>
    /// A link's target, where a leading slash stands for the trial's root. None has "..", so wherever a link is moved, it
    /// cannot lead out of that root.
    /// </summary>
    public static Gen<string> Target { get; } =
        Gen.Frequency((10, Any), (4, Any.Select(path => "/" + path)), (1, Gen.Const(".")));

    private static Gen<string> Usually(params string[] paths) =>
        Gen.Frequency((3, Gen.OneOfConst(paths)), (1, Stray));

    private static Gen<string> Join(Gen<string> parent, Gen<string> child) =>
        Gen.Select(parent, child, (first, second) => $"{first}/{second}");
}
