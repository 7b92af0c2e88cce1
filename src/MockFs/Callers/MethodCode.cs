using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.ExceptionServices;

namespace MockFs.Callers;

/// <summary>
/// Reads a method's IL, for <see cref="FileCalls"/> and <see cref="Catchers"/>. A method that has
/// none to read, as when it was made at run time, counts as empty.
/// </summary>
internal static class MethodCode
{
    public static List<MethodBase> Callees(MethodBase method)
    {
        var callees = new List<MethodBase>();
        foreach (var (code, _, operand) in Instructions(method))
        {
            if (
                code is ILOpCode.Call or ILOpCode.Callvirt or ILOpCode.Newobj
                && Resolve(method, operand) is { } callee
            )
            {
                callees.Add(callee);
            }
        }

        return callees;
    }

    /// <summary>Its catches, filters and finally blocks, the inner ones first.</summary>
    public static IList<ExceptionHandlingClause> Handlers(MethodBase method) =>
        BodyOf(method)?.ExceptionHandlingClauses ?? [];

    /// <summary>Whether a handler's own code throws, or throws again.</summary>
    public static bool Throws(MethodBase method, ExceptionHandlingClause handler)
    {
        var end = handler.HandlerOffset + handler.HandlerLength;
        foreach (var (code, offset, operand) in Instructions(method))
        {
            if (offset >= handler.HandlerOffset && offset < end && IsThrow(method, code, operand))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsThrow(MethodBase method, ILOpCode code, int operand)
    {
        if (code is not (ILOpCode.Call or ILOpCode.Callvirt))
        {
            return code is ILOpCode.Rethrow or ILOpCode.Throw;
        }

        return Resolve(method, operand) is { Name: nameof(ExceptionDispatchInfo.Throw) } callee
            && callee.DeclaringType == typeof(ExceptionDispatchInfo);
    }

    private static MethodBody? BodyOf(MethodBase method) =>
        method.DeclaringType is null ? null : method.GetMethodBody();

    private static MethodBase? Resolve(MethodBase caller, int token)
    {
        try
        {
            var methodArguments = caller.IsGenericMethod ? caller.GetGenericArguments() : null;
            var typeArguments = caller.DeclaringType!.GetGenericArguments();
            return caller.Module.ResolveMethod(token, typeArguments, methodArguments);
        }
        catch (Exception exception)
            when (exception is IOException or TypeLoadException or MissingMemberException)
        {
            // A call into an assembly that is not there cannot have been made.
            return null;
        }
    }

    /// <summary>The operand is read only where it has four bytes.</summary>
    private static IEnumerable<(ILOpCode Code, int Offset, int Operand)> Instructions(
        MethodBase method
    )
    {
        var il = BodyOf(method)?.GetILAsByteArray() ?? [];
        var next = 0;
        while (next < il.Length)
        {
            var offset = next;
            int code = il[next++];
            if (code == Opcodes.TwoBytePrefix)
            {
                code = (code << 8) | il[next++];
            }

            var size = Opcodes.OperandSize(code);
            var operand =
                size == sizeof(int) ? BinaryPrimitives.ReadInt32LittleEndian(il.AsSpan(next)) : 0;
            next += size;
            if ((ILOpCode)code == ILOpCode.Switch)
            {
                next += operand * sizeof(int);
            }

            yield return ((ILOpCode)code, offset, operand);
        }
    }
}
