namespace Suites;

/// <summary>The members that the suites' attributes name.</summary>
public abstract class Configs
{
    protected static MockTree OfClass => new() { ["who.txt"] = "class" };

    protected static MockTree OfMethod => new() { ["who.txt"] = "method" };

    /// <summary>Only one can exist, so a test whose mock did not end makes the next such test fail with another message.</summary>
    protected static MockOptions ProcessWide => new() { ProcessWide = true };
}
