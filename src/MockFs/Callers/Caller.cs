namespace MockFs.Callers;

/// <summary>
/// Who made a file call, as far as the <see cref="CallStack"/> shows. <see cref="Tools"/> judges by
/// it.
/// </summary>
internal sealed class Caller
{
    private static readonly string[] Plumbing =
    [
        "System.IO.",
        "Interop",
        "Microsoft.Win32.SafeHandles.",
        "System.Collections.",
        "System.Linq.",
        "IL_STUB",
    ];

    private Caller() { }

    /// <summary>The method that called into System.IO, which may be one of .NET's own.</summary>
    public Frame? Nearest { get; private set; }

    /// <summary>
    /// The methods outside .NET that called one another to get here, nearest first. It ends at a
    /// dispatcher or at a method with no assembly, so each of these has a <see cref="Library"/>.
    /// </summary>
    public List<Frame> Chain { get; } = [];

    /// <summary>Whether reflection began the <see cref="Chain"/>.</summary>
    public bool IsThroughReflection { get; private set; }

    /// <summary>The nearest method outside .NET, if the stack shows one.</summary>
    public Frame? Author => Chain.Count > 0 ? Chain[0] : null;

    /// <summary>It may read the program's <c>.deps.json</c>, so call it on the real disk.</summary>
    public static Caller Find()
    {
        var caller = new Caller();
        foreach (var frame in CallStack.Read())
        {
            if (caller.Nearest is null && !IsPlumbing(frame))
            {
                caller.Nearest = frame;
            }

            if (frame.IsDispatcher || (frame.Library is null && !frame.IsDotNet))
            {
                caller.IsThroughReflection = frame.IsReflection;
                break;
            }

            if (!frame.IsDotNet)
            {
                caller.Chain.Add(frame);
            }
        }

        return caller;
    }

    private static bool IsPlumbing(Frame frame) =>
        frame.IsDotNet && frame.NameStartsWithAny(Plumbing);
}
