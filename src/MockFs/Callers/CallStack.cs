using System.Diagnostics;
using System.Reflection;

namespace MockFs.Callers;

/// <summary>
/// The methods that led to the current call, nearest first, without MockFs's own. Reading it is
/// slow, so ask only when the path leaves a doubt.
/// </summary>
/// <remarks>
/// The stack can lack a method: optimised code leaves no frame behind when its last act is a call,
/// or when it was inlined. So a rule must never conclude anything from a frame that is not there.
/// </remarks>
internal static class CallStack
{
    public static IEnumerable<Frame> Read()
    {
        foreach (var frame in new StackTrace(fNeedFileInfo: false).GetFrames())
        {
            if (frame.GetMethod() is { } method && !IsOwn(method))
            {
                yield return new Frame(method, frame.GetILOffset());
            }
        }
    }

    public static bool Includes(string partOfName) =>
        Read().Any(frame => frame.Name.Contains(partOfName, StringComparison.Ordinal));

    public static bool IncludesAStaticConstructor() =>
        Read().Any(frame => frame.Method is ConstructorInfo { IsStatic: true });

    public static bool IncludesAFinalizer() =>
        Read()
            .Any(frame =>
                frame.IsFinalizer || frame is { IsDotNet: true, Method.Name: "RunFinalizers" }
            );

    private static bool IsOwn(MethodBase method) =>
        method.DeclaringType is { } type && Library.Of(type.Assembly).IsMockFs;
}
