using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.ExceptionServices;

namespace MockFs.Callers;

/// <summary>Reads a method's IL. One that has none to read, as when it was made at run time, counts as empty.</summary>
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

    public static bool Throws(MethodBase method, ExceptionHandlingClause handler) =>
        Instructions(method)
            .Where(instruction =>
                instruction.Offset >= handler.HandlerOffset
                && instruction.Offset < handler.HandlerOffset + handler.HandlerLength
            )
            .Any(instruction =>
                instruction.Code switch
                {
                    ILOpCode.Rethrow or ILOpCode.Throw => true,
                    ILOpCode.Call or ILOpCode.Callvirt => Resolve(method, instruction.Operand)
                        is { Name: nameof(ExceptionDispatchInfo.Throw) } callee
                        && callee.DeclaringType == typeof(ExceptionDispatchInfo),
                    _ => false,
                }
            );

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
        for (var next = 0; next < il.Length; )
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
            next += size + ((ILOpCode)code == ILOpCode.Switch ? operand * sizeof(int) : 0);
            yield return ((ILOpCode)code, offset, operand);
        }
    }
}
