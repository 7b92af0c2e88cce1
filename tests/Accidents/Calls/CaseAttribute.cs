namespace Accidents;

/// <summary>Marks a method that runs in a fresh process, once for each of these values of <c>MockFsDisk</c>. With none, it is a step that a case runs.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class CaseAttribute(params string[] modes) : Attribute
{
    public string[] Modes => modes;
}
