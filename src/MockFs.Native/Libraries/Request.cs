using MockFs.Routing;

namespace MockFs.Native;

/// <summary>One path that native code is about to use.</summary>
/// <param name="Path">A full path.</param>
/// <param name="Use">What for.</param>
/// <param name="FindLibrary">Gives the library's name, which for a managed one takes a look at the stack.</param>
internal sealed record Request(string Path, Use Use, Func<string> FindLibrary)
{
    public string Library => field ??= FindLibrary();

    public bool Changes =>
        Use is not (Use.Read or Use.ReadName or Use.List or Use.ListTree or Use.Search);

    public bool Creates => Use is Use.Write or Use.Make or Use.Replace or Use.MakeTemp;

    public Intent Intent =>
        Use switch
        {
            Use.Change or Use.Write => Intent.Write,
            Use.Make => Intent.MakeDirectory,
            Use.ChangeName => Intent.Remove,
            _ => Changes ? Intent.Change : Intent.Read,
        };

    /// <summary>An intent that follows a last link only where the call does.</summary>
    public Intent WayThere => Use == Use.ReadName ? Intent.Change : Intent;

    /// <summary>A move takes a name away, at both of its ends, and changes no file.</summary>
    public Reach Reach => Use == Use.Replace ? Reach.Emptiness : Reach.Usual;

    /// <summary>Lists the refusal, and lets a test's attribute know of it.</summary>
    public Ruling Refuse(string why)
    {
        var what = Changes ? "change" : "read";
        Refusals.Announce(
            Refusals.Record(
                Path,
                $"MockFs refused to let {Library} {what} '{Path}' through a native call: {why}"
            )
        );
        return new() { Error = SystemErrors.Denied };
    }
}

/// <summary>What becomes of a <see cref="Request"/>. By default the call is made as it is.</summary>
internal readonly record struct Ruling
{
    /// <summary>Set if the call must fail.</summary>
    public int? Error { get; init; }

    /// <summary>The path that the call must be given in place of its own.</summary>
    public string? OtherPath { get; init; }

    /// <summary>Set if the call makes a new entry in a scratch place: the path, without links, of the first name that is missing.</summary>
    public string? Vacancy { get; init; }
}
