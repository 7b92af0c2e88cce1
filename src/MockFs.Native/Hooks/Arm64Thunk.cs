using System.Runtime.InteropServices;

namespace MockFs.Native;

/// <summary>
/// The machine code of one of the <see cref="Thunks"/>, for arm64. Its frame holds the frame pointer and
/// the return address, x8 and the result, and then the eight arguments, just before any others.
/// </summary>
internal sealed class Arm64Thunk
{
    private const uint FrameSize = 96;
    private const uint ResultAt = 24;
    private const uint ArgumentsAt = 32;
    private const uint Stack = 31;
    private const uint IfEqual = 0;
    private const uint IfNotEqual = 1;
    private const uint IfBelow = 3;

    private readonly List<uint> code = [];
    private readonly List<int> jumps = [];
    private readonly List<(int Index, long Value)> constants = [];

    public static byte[] Write(ThunkParts parts)
    {
        var thunk = new Arm64Thunk();
        thunk.SaveArguments();
        thunk.LeaveIfExempt(parts);
        thunk.LeaveIfOff(parts);
        thunk.LeaveIfEnding();
        thunk.CallHook(parts);
        thunk.GoToReal(parts);
        thunk.AddConstants();
        return MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(thunk.code)).ToArray();
    }

    private static uint Pair(uint first, uint offset) =>
        (offset / 8 << 15) | ((first + 1) << 10) | (Stack << 5) | first;

    private void SaveArguments()
    {
        code.Add(0xD100_03FF | (FrameSize << 10)); // sub sp, sp, size
        StorePair(29, 0);
        StorePair(8, ResultAt - 8);
        for (uint register = 0; register < 8; register += 2)
        {
            StorePair(register, ArgumentsAt + (register * 8));
        }
    }

    private void LeaveIfExempt(ThunkParts parts)
    {
        Load(12, parts.Target);
        code.Add(0xF940_0589); // ldr x9, [x12, 8]
        code.Add(0xEB09_003F); // cmp x1, x9
        Leave(IfBelow);
        code.Add(0xA941_2D8A); // ldp x10, x11, [x12, 16]
        for (uint argument = 0; argument < 2; argument++)
        {
            code.Add(0xCB0A_0009 | (argument << 5)); // sub x9, argument, x10
            code.Add(0xEB0B_013F); // cmp x9, x11
            Leave(IfBelow);
        }
    }

    private void LeaveIfOff(ThunkParts parts)
    {
        const int GetProcessId = 172;
        if (OperatingSystem.IsLinux())
        {
            Load(8, GetProcessId);
            code.Add(0xD400_0001); // svc 0
        }
        else
        {
            Load(0, ThunkParts.OnValue);
        }

        Load(9, parts.Switch);
        code.Add(0xB940_0129); // ldr w9, [x9]
        code.Add(0x6B09_001F); // cmp w0, w9
        Leave(IfNotEqual);
    }

    private void LeaveIfEnding()
    {
        if (OperatingSystem.IsLinux())
        {
            Load(0, 0);
            Load(9, EndingThreads.UseLocale);
            code.Add(0xD63F_0120); // blr x9
            Load(9, EndingThreads.Mark);
            code.Add(0xEB09_001F); // cmp x0, x9
            Leave(IfEqual);
        }
    }

    private void CallHook(ThunkParts parts)
    {
        Load(0, parts.Id);
        code.Add(0x9100_03E1 | (ArgumentsAt << 10)); // add x1, sp, offset
        code.Add(0x9100_03E2 | (ResultAt << 10)); // add x2, sp, offset
        Load(9, parts.Dispatch);
        code.Add(0xD63F_0120); // blr x9
        code.Add(0x7100_001F); // cmp w0, 0
        Leave(IfEqual);
        code.Add(0xF940_03E0 | (ResultAt / 8 << 10)); // ldr x0, [sp, offset]
        EndFrame();
        code.Add(0xD65F_03C0); // ret
    }

    private void GoToReal(ThunkParts parts)
    {
        foreach (var jump in jumps)
        {
            PointHere(jump);
        }

        LoadPair(8, ResultAt - 8);
        for (uint register = 0; register < 8; register += 2)
        {
            LoadPair(register, ArgumentsAt + (register * 8));
        }

        EndFrame();
        Load(16, parts.Target);
        code.Add(0xF940_0210); // ldr x16, [x16]
        code.Add(0xD61F_0200); // br x16
    }

    private void EndFrame()
    {
        LoadPair(29, 0);
        code.Add(0x9100_03FF | (FrameSize << 10)); // add sp, sp, size
    }

    private void AddConstants()
    {
        foreach (var users in constants.GroupBy(constant => constant.Value))
        {
            foreach (var (index, _) in users)
            {
                PointHere(index);
            }

            code.Add((uint)users.Key);
            code.Add((uint)(users.Key >> 32));
        }
    }

    /// <summary>Lets an earlier jump or load refer to the next word that is added.</summary>
    private void PointHere(int index) => code[index] |= (uint)(code.Count - index) << 5;

    private void StorePair(uint first, uint offset) => code.Add(0xA900_0000 | Pair(first, offset));

    private void LoadPair(uint first, uint offset) => code.Add(0xA940_0000 | Pair(first, offset));

    /// <summary>The value is kept after the code.</summary>
    private void Load(uint register, long value)
    {
        constants.Add((code.Count, value));
        code.Add(0x5800_0000 | register);
    }

    private void Leave(uint condition)
    {
        jumps.Add(code.Count);
        code.Add(0x5400_0000 | condition);
    }
}
