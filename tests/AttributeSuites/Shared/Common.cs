namespace Suites;

/// <summary>The members that attributes name with <c>From</c>. No test class has them.</summary>
public static class Common
{
    public static MockTree OfAssembly => new() { ["who.txt"] = "assembly" };

    public static MockOptions Recorded => new() { Record = true };
}
