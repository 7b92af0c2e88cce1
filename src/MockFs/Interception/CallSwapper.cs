using System.Reflection;
using System.Reflection.Emit;
using HarmonyLib;
using MockFs.Routing;
using MockFs.Unix;

namespace MockFs.Interception;

/// <summary>The one transpiler. It turns <c>import(args)</c> into <c>standIn(args) ?? import(args)</c>, or just the first if that cannot be null.</summary>
internal static class CallSwapper
{
    private static readonly Dictionary<MethodBase, MethodInfo> StandIns = [];
    private static readonly HashSet<MethodBase> DirectoryOpeners = [];
    private static readonly MethodInfo EndRealCalls = typeof(RealCall).GetMethod(
        nameof(RealCall.EndAll)
    )!;

    public static MethodInfo Transpiler { get; } = typeof(CallSwapper).GetMethod(nameof(Swap))!;

    public static void Learn(PatchPlan plan, Module module)
    {
        foreach (var (import, standIn) in plan.StandIns)
        {
            StandIns[module.ResolveMethod(import)!] = standIn;
        }

        foreach (var opener in plan.DirectoryOpeners)
        {
            DirectoryOpeners.Add(module.ResolveMethod(opener)!);
        }
    }

    /// <summary>
    /// Has every method that is re-emitted from now on call <paramref name="replacement"/> in place of
    /// <paramref name="method"/>.
    /// </summary>
    public static void Redirect(MethodInfo method, MethodInfo replacement) =>
        StandIns[method] = replacement;

    public static IEnumerable<CodeInstruction> Swap(
        IEnumerable<CodeInstruction> instructions,
        ILGenerator il
    )
    {
        var code = new List<CodeInstruction>();
        foreach (var instruction in instructions)
        {
            var first = code.Count;
            if (instruction.opcode == OpCodes.Call && instruction.operand is MethodInfo callee)
            {
                if (StandIns.TryGetValue(callee, out var standIn))
                {
                    AddDetour(code, il, callee, standIn);
                }
                else if (DirectoryOpeners.Contains(callee))
                {
                    code.Add(
                        new(OpCodes.Call, typeof(Listing).GetMethod(nameof(Listing.Announce)))
                    );
                    code.Add(new(OpCodes.Call, callee));
                }
            }

            if (code.Count == first)
            {
                code.Add(instruction);
                continue;
            }

            // Jumps to the call, and the edges of try blocks, must surround all that replaces it.
            code[first].labels.AddRange(instruction.labels);
            foreach (var block in instruction.blocks)
            {
                var isEnd = block.blockType == ExceptionBlockType.EndExceptionBlock;
                var edge = isEnd ? code[^1] : code[first];
                edge.blocks.Add(block);
            }
        }

        Filters.Lower(code, il);
        return code;
    }

    private static void AddDetour(
        List<CodeInstruction> code,
        ILGenerator il,
        MethodInfo import,
        MethodInfo standIn
    )
    {
        var parameters = import.GetParameters();
        if (
            parameters.Length != standIn.GetParameters().Length
            || import.ReturnType == typeof(void)
        )
        {
            throw new PlatformNotSupportedException(
                $"the native call {standIn.Name} has other arguments than MockFs knows"
            );
        }

        if (Nullable.GetUnderlyingType(standIn.ReturnType) is null)
        {
            code.Add(new(OpCodes.Call, standIn));
            code.Add(new(OpCodes.Call, EndRealCalls));
            return;
        }

        var arguments = new LocalBuilder[parameters.Length];
        for (var i = arguments.Length - 1; i >= 0; i--)
        {
            arguments[i] = il.DeclareLocal(NumberTypeOf(parameters[i].ParameterType));
            code.Add(new(OpCodes.Stloc, arguments[i]));
        }

        var answer = il.DeclareLocal(standIn.ReturnType);
        var answered = il.DefineLabel();
        var done = il.DefineLabel();
        AddCall(standIn);
        code.Add(new(OpCodes.Stloc, answer));
        code.Add(new(OpCodes.Ldloca, answer));
        code.Add(new(OpCodes.Call, standIn.ReturnType.GetMethod("get_HasValue")));
        code.Add(new(OpCodes.Brtrue, answered));
        AddCall(import);
        code.Add(new(OpCodes.Br, done));
        code.Add(new(OpCodes.Ldloca, answer) { labels = [answered] });
        code.Add(
            new(OpCodes.Call, standIn.ReturnType.GetMethod("GetValueOrDefault", Type.EmptyTypes))
        );
        code.Add(new(OpCodes.Call, EndRealCalls) { labels = [done] });

        void AddCall(MethodInfo method)
        {
            var wanted = method.GetParameters();
            for (var i = 0; i < arguments.Length; i++)
            {
                // C's unsigned long is a struct to the import, and a number to its stand-in.
                var isWrapped =
                    arguments[i].LocalType == typeof(System.Runtime.InteropServices.CULong)
                    && wanted[i].ParameterType == typeof(nuint);
                // A stand-in takes a path by reference, to give the import another.
                var mayBeReplaced =
                    wanted[i].ParameterType.IsByRef && !arguments[i].LocalType.IsByRef;
                code.Add(
                    new(isWrapped || mayBeReplaced ? OpCodes.Ldloca : OpCodes.Ldloc, arguments[i])
                );
                if (isWrapped)
                {
                    code.Add(new(OpCodes.Ldind_I));
                }
            }

            code.Add(new(OpCodes.Call, method));
        }
    }

    private static Type NumberTypeOf(Type type) =>
        type.IsPointer ? typeof(nint)
        : type.IsEnum ? type.GetEnumUnderlyingType()
        : type;
}
