using System.Reflection.Emit;
using HarmonyLib;

namespace MockFs.Interception;

/// <summary>
/// Harmony cannot re-emit <c>catch ... when</c>, which Windows' <see cref="RandomAccess"/> uses. This turns it into a catch
/// that rethrows when the condition fails. That is the same only for the last handler of its <c>try</c>, so any other is
/// left for Harmony to refuse.
/// </summary>
internal static class Filters
{
    public static void Lower(List<CodeInstruction> code, ILGenerator il)
    {
        for (var start = 0; start < code.Count; start++)
        {
            if (
                code[start].blocks.Count != 1
                || code[start].blocks[0].blockType != ExceptionBlockType.BeginExceptFilterBlock
            )
            {
                continue;
            }

            var end = code.FindIndex(start, instruction => instruction.opcode == OpCodes.Endfilter);
            var nextBlock = code.FindIndex(end, instruction => instruction.blocks.Count > 0);
            var isLastHandler =
                code[nextBlock].blocks[0].blockType == ExceptionBlockType.EndExceptionBlock;
            if (!isLastHandler)
            {
                continue;
            }

            // Both a filter and its handler start with the exception on the stack.
            var exception = il.DeclareLocal(typeof(object));
            var accepted = il.DefineLabel();
            code[end].opcode = OpCodes.Brtrue;
            code[end].operand = accepted;
            code.InsertRange(
                end + 1,
                [new(OpCodes.Rethrow), new(OpCodes.Ldloc, exception) { labels = [accepted] }]
            );
            code[start].blocks.Clear();
            code.InsertRange(
                start,
                [
                    new(OpCodes.Dup) { blocks = [new(ExceptionBlockType.BeginCatchBlock)] },
                    new(OpCodes.Stloc, exception),
                ]
            );
        }
    }
}
