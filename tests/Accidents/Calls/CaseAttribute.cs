namespace Accidents;

/// <summary>Marks a method that runs in a fresh process, once for each of these values of <c>MockFsDisk</c>.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class CaseAttribute(params string[] modes) : Attribute
{
    public string[] Modes => modes;
}
