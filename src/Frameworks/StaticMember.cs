using System.Reflection;

namespace MockFs.Frameworks;

/// <summary>Reads the field, property or method that an attribute names, looking where <c>nameof</c> would have found it.</summary>
internal static class StaticMember
{
    private const BindingFlags Declared =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Static
        | BindingFlags.Instance
        | BindingFlags.DeclaredOnly;

    public static T Read<T>(Type holder, string name, string setting)
        where T : class
    {
        var members = Owners(holder)
            .SelectMany(owner => owner.GetMembers(Declared))
            .Where(member => member.Name == name)
            .ToList();
        var read = members.Select(Reader).FirstOrDefault(reader => reader is not null)
            ?? throw Wrong(
                members.Count == 0 ? "does not exist" : "is not static, or takes arguments"
            );

        object? value;
        try
        {
            value = read();
        }
        catch (Exception exception)
            when (exception is TargetInvocationException or TypeInitializationException)
        {
            var cause = exception.GetBaseException();
            throw new InvalidOperationException(
                $"{Subject()} threw {cause.GetType().Name}: {cause.Message}",
                cause
            );
        }

        return value as T
            ?? throw Wrong(value is null ? "is null" : $"is of type {value.GetType().Name}");

        string Subject() => $"MockFs: {setting} = \"{name}\" names {holder.Name}.{name}, which";

        InvalidOperationException Wrong(string problem) =>
            new(
                $"{Subject()} {problem}. Name a static field, property or method without parameters that gives a {typeof(T).Name}, and set From if another class holds it."
            );
    }

    /// <summary>The class and its bases, then those of each class around it.</summary>
    private static IEnumerable<Type> Owners(Type holder)
    {
        for (var outer = holder; outer is not null; outer = outer.DeclaringType)
        {
            for (
                var type = outer;
                type is { ContainsGenericParameters: false };
                type = type.BaseType
            )
            {
                yield return type;
            }
        }
    }

    private static Func<object?>? Reader(MemberInfo member) =>
        member switch
        {
            FieldInfo { IsStatic: true } field => () => field.GetValue(null),
            PropertyInfo { GetMethod: { } getter } => Reader(getter),
            MethodInfo { IsStatic: true, ContainsGenericParameters: false } method
                when method.GetParameters() is [] => () => method.Invoke(null, null),
            _ => null,
        };
}
