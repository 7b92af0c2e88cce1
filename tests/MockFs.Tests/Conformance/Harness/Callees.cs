using System.Reflection;
using System.Reflection.Emit;

namespace MockFs.Tests.Conformance;

/// <summary>Reads from a method's IL which methods it calls, or makes delegates of.</summary>
internal static class Callees
{
    private const byte TwoBytePrefix = 0xFE;

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null))
        .ToDictionary(code => code.Value, code => code.OperandType);

    public static IEnumerable<MethodBase> Of(MethodBase method) =>
        TokensIn(method.GetMethodBody()?.GetILAsByteArray() ?? [])
            .Select(token =>
                method.Module.ResolveMethod(
                    token,
                    method.DeclaringType.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null
                )
            );

    /// <summary>The callees' metadata tokens, which need no loaded assembly.</summary>
    public static IEnumerable<int> TokensIn(byte[] il)
    {
        for (var at = 0; at < il.Length; )
        {
            var operand = Operands[
                (short)(il[at] == TwoBytePrefix ? (il[at++] << 8) | il[at++] : il[at++])
            ];
            if (operand == OperandType.InlineMethod)
            {
                yield return BitConverter.ToInt32(il, at);
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget
                or OperandType.ShortInlineI
                or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
                _ => 4,
            };
        }
    }
}
