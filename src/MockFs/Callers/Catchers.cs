using System.Reflection;
using System.Runtime.CompilerServices;

namespace MockFs.Callers;

/// <summary>
/// Tells whether anyone is there to receive an exception that the code does not expect. In a timer,
/// a bare thread, a finalizer or an <c>async void</c> method, nobody is, and it ends the process.
/// </summary>
internal static class Catchers
{
    private const BindingFlags Members =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>It may read the program's <c>.deps.json</c>, so call it on the real disk.</summary>
    public static bool WouldReceive(Type exception)
    {
        // An async method keeps its exception in its task, for its caller or for whoever awaits it.
        var isInTask = false;
        foreach (var frame in CallStack.Read())
        {
            if (frame.IsFinalizer)
            {
                return false;
            }

            if (frame.IsDotNet)
            {
                if (RunsATask(frame) || (isInTask && frame.IsDispatcher))
                {
                    return true;
                }

                isInTask |= BuilderOf(frame) is not null;
                continue;
            }

            var builder = BuilderOf(frame);
            if (Catches(frame, exception, isAsync: builder is not null) || IsMain(frame))
            {
                return true;
            }

            if (builder == typeof(AsyncVoidMethodBuilder))
            {
                return IsXunitTest(frame);
            }

            isInTask = builder is not null;
        }

        return false;
    }

    private static bool RunsATask(Frame frame) =>
        frame.NameStartsWithAny([
            "System.Threading.Tasks.Task.ExecuteWithThreadLocal",
            "System.Threading.Tasks.Parallel",
        ]);

    /// <summary>An exception that leaves <c>Main</c> ends the program as its author would expect.</summary>
    private static bool IsMain(Frame frame) =>
        frame.Library is { IsUsers: true } library && frame.Method == library.Assembly.EntryPoint;

    /// <summary>xUnit v2 waits for an <c>async void</c> test, and takes its exception. The other frameworks do not run one.</summary>
    private static bool IsXunitTest(Frame body)
    {
        var stateMachine = body.Method.DeclaringType!;
        var method = stateMachine
            .DeclaringType?.GetMethods(Members | BindingFlags.Static)
            .FirstOrDefault(method => HasStateMachine(method, stateMachine));
        return method?.CustomAttributes.Any(attribute => IsFact(attribute.AttributeType)) == true;
    }

    private static bool HasStateMachine(MethodInfo method, Type stateMachine)
    {
        var own = method.GetCustomAttribute<AsyncStateMachineAttribute>()?.StateMachineType;
        return own?.MetadataToken == stateMachine.MetadataToken
            && method.Module == stateMachine.Module;
    }

    private static bool IsFact(Type? attribute) =>
        attribute is not null
        && (attribute.FullName == "Xunit.FactAttribute" || IsFact(attribute.BaseType));

    /// <summary>Null unless the frame is the body of an async method.</summary>
    private static Type? BuilderOf(Frame frame)
    {
        var type = frame.Method.DeclaringType;
        if (frame.Method.Name != "MoveNext" || !typeof(IAsyncStateMachine).IsAssignableFrom(type))
        {
            return null;
        }

        var builder = Array.Find(type.GetFields(Members), field =>
            field.Name is "<>t__builder" or "$Builder"
        );
        return builder?.FieldType ?? typeof(AsyncTaskMethodBuilder);
    }

    private static bool Catches(Frame frame, Type exception, bool isAsync)
    {
        // The compiler wraps an async body in a catch of its own, which only passes the exception on.
        var handlers = MethodCode.Handlers(frame.Method).SkipLast(isAsync ? 1 : 0);
        return handlers.Any(handler =>
            handler.Flags == ExceptionHandlingClauseOptions.Clause
            && IsInTry(frame, handler)
            && handler.CatchType!.IsAssignableFrom(exception)
            && !MethodCode.Throws(frame.Method, handler)
        );
    }

    private static bool IsInTry(Frame frame, ExceptionHandlingClause handler) =>
        frame.Offset >= handler.TryOffset && frame.Offset < handler.TryOffset + handler.TryLength;
}
