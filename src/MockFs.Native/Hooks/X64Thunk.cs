namespace MockFs.Native;

/// <summary>The machine code of one of the <see cref="Thunks"/>, for x64.</summary>
internal sealed class X64Thunk
{
    private const byte IfBelow = 0x82;
    private const byte IfEqual = 0x84;
    private const byte IfNotEqual = 0x85;

    private readonly List<byte> code = [];

    /// <summary>The ends of the jumps to the part that goes on to the real function.</summary>
    private readonly List<int> jumps = [];

    public static byte[] Write(ThunkParts parts)
    {
        var thunk = new X64Thunk();
        if (OperatingSystem.IsWindows())
        {
            thunk.WriteForWindows(parts);
        }
        else
        {
            thunk.WriteForLinux(parts);
        }

        thunk.LoadR11(parts.Target);
        thunk.Add(0x41, 0xFF, 0x23); // jmp [r11]
        return [.. thunk.code];
    }

    /// <summary>The six arguments are pushed, and so is rax, which a call with variable arguments uses. Its place takes the result.</summary>
    private void WriteForLinux(ThunkParts parts)
    {
        const int GetProcessId = 39;
        Add(0x41, 0x51, 0x41, 0x50, 0x51, 0x52, 0x56, 0x57, 0x50); // push r9, r8, rcx, rdx, rsi, rdi, rax
        LoadR11(parts.Target);
        LeaveIfInRange(0x48, 0x89, 0xF8); // mov rax, rdi
        LeaveIfInRange(0x48, 0x89, 0xF0); // mov rax, rsi
        LeaveIfSmall(0x49, 0x3B, 0x73, 0x08); // cmp rsi, [r11 + 8]
        Add([0xB8, .. BitConverter.GetBytes(GetProcessId), 0x0F, 0x05]); // mov eax, number; syscall
        LeaveIfOff(parts);
        LeaveIfEnding();
        Add([0xBF, .. BitConverter.GetBytes(parts.Id)]); // mov edi, id
        Add(0x48, 0x8D, 0x74, 0x24, 0x08); // lea rsi, [rsp + 8]
        Add(0x48, 0x89, 0xE2); // mov rdx, rsp
        CallHook(parts);
        Add(0x58, 0x48, 0x83, 0xC4, 0x30, 0xC3); // pop rax; add rsp, 48; ret
        LandJumps();
        Add(0x58, 0x5F, 0x5E, 0x5A, 0x59, 0x41, 0x58, 0x41, 0x59); // pop rax, rdi, rsi, rdx, rcx, r8, r9
    }

    /// <summary>The caller has left room for the first four arguments, just before the others.</summary>
    private void WriteForWindows(ThunkParts parts)
    {
        Add(0x48, 0x89, 0x4C, 0x24, 0x08); // mov [rsp + 8], rcx
        Add(0x48, 0x89, 0x54, 0x24, 0x10); // mov [rsp + 16], rdx
        Add(0x4C, 0x89, 0x44, 0x24, 0x18); // mov [rsp + 24], r8
        Add(0x4C, 0x89, 0x4C, 0x24, 0x20); // mov [rsp + 32], r9
        Add(0x48, 0x83, 0xEC, 0x28); // sub rsp, 40
        LoadR11(parts.Target);
        LeaveIfInRange(0x48, 0x89, 0xC8); // mov rax, rcx
        LeaveIfInRange(0x48, 0x89, 0xD0); // mov rax, rdx
        LeaveIfSmall(0x49, 0x3B, 0x53, 0x08); // cmp rdx, [r11 + 8]
        Add([0xB8, .. BitConverter.GetBytes(ThunkParts.OnValue)]); // mov eax, value
        LeaveIfOff(parts);
        Add([0xB9, .. BitConverter.GetBytes(parts.Id)]); // mov ecx, id
        Add(0x48, 0x8D, 0x54, 0x24, 0x30); // lea rdx, [rsp + 48]
        Add(0x4C, 0x8D, 0x44, 0x24, 0x20); // lea r8, [rsp + 32]
        CallHook(parts);
        Add(0x48, 0x8B, 0x44, 0x24, 0x20); // mov rax, [rsp + 32]
        Add(0x48, 0x83, 0xC4, 0x28, 0xC3); // add rsp, 40; ret
        LandJumps();
        Add(0x48, 0x83, 0xC4, 0x28); // add rsp, 40
        Add(0x48, 0x8B, 0x4C, 0x24, 0x08); // mov rcx, [rsp + 8]
        Add(0x48, 0x8B, 0x54, 0x24, 0x10); // mov rdx, [rsp + 16]
        Add(0x4C, 0x8B, 0x44, 0x24, 0x18); // mov r8, [rsp + 24]
        Add(0x4C, 0x8B, 0x4C, 0x24, 0x20); // mov r9, [rsp + 32]
    }

    /// <summary>
    /// This and <see cref="LeaveIfSmall"/> test the <see cref="Exemption"/>, and need the target's
    /// address in r11.
    /// </summary>
    private void LeaveIfInRange(params byte[] loadArgument)
    {
        Add(loadArgument);
        Add(0x49, 0x2B, 0x43, 0x10); // sub rax, [r11 + 16]
        Add(0x49, 0x3B, 0x43, 0x18); // cmp rax, [r11 + 24]
        Leave(IfBelow);
    }

    private void LeaveIfSmall(params byte[] compareArgument)
    {
        Add(compareArgument);
        Leave(IfBelow);
    }

    private void LeaveIfOff(ThunkParts parts)
    {
        LoadR11(parts.Switch);
        Add(0x41, 0x3B, 0x03); // cmp eax, [r11]
        Leave(IfNotEqual);
    }

    private void LeaveIfEnding()
    {
        LoadR11(EndingThreads.UseLocale);
        Add(0x31, 0xFF, 0x41, 0xFF, 0xD3); // xor edi, edi; call r11
        LoadR11(EndingThreads.Mark);
        Add(0x4C, 0x39, 0xD8); // cmp rax, r11
        Leave(IfEqual);
    }

    private void CallHook(ThunkParts parts)
    {
        LoadR11(parts.Dispatch);
        Add(0x41, 0xFF, 0xD3, 0x85, 0xC0); // call r11; test eax, eax
        Leave(IfEqual);
    }

    private void Leave(byte condition)
    {
        Add(0x0F, condition, 0, 0, 0, 0);
        jumps.Add(code.Count);
    }

    /// <summary>No jump is as far as 256 bytes, so only the first byte of a distance is needed.</summary>
    private void LandJumps()
    {
        foreach (var end in jumps)
        {
            code[end - sizeof(int)] = checked((byte)(code.Count - end));
        }
    }

    private void LoadR11(nint value) => Add([0x49, 0xBB, .. BitConverter.GetBytes((long)value)]);

    private void Add(params byte[] bytes) => code.AddRange(bytes);
}
