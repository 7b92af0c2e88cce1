using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using MockFs.WindowsApi;

namespace MockFs.Windows;

/// <summary>A node's security descriptor, which a mock stores and gives back, and neither enforces nor passes on to children.</summary>
[SupportedOSPlatform("windows")]
internal static unsafe class AccessControl
{
    // SECURITY_INFORMATION's bits for whether a list takes in its parent's.
    private const uint Protects = 0x8000_0000;
    private const uint Unprotects = 0x2000_0000;
    private const uint ProtectsAudit = 0x4000_0000;
    private const uint UnprotectsAudit = 0x1000_0000;

    /// <summary>A copy of some parts, in memory that the caller frees with <c>LocalFree</c>.</summary>
    public static nint Give(byte[]? stored, SecurityInfos parts)
    {
        var all = Parse(stored);
        var wanted = new RawSecurityDescriptor(ControlFlags.None, null, null, null, null);
        CopyParts(all, wanted, parts);
        var bytes = BytesOf(wanted);
        var memory = Marshal.AllocHGlobal(bytes.Length);
        Marshal.Copy(bytes, 0, memory, bytes.Length);
        return memory;
    }

    /// <summary>The descriptor after a call of <c>SetSecurityInfo</c>, whose arguments these are.</summary>
    public static byte[] Change(
        byte[]? stored,
        uint parts,
        nint owner,
        nint group,
        nint access,
        nint audit
    )
    {
        var descriptor = Parse(stored);
        var flags =
            descriptor.ControlFlags
            | ControlFlags.DiscretionaryAclPresent
            | ControlFlags.SystemAclPresent;
        flags = Switch(
            flags,
            ControlFlags.DiscretionaryAclProtected,
            parts & Protects,
            parts & Unprotects
        );
        flags = Switch(
            flags,
            ControlFlags.SystemAclProtected,
            parts & ProtectsAudit,
            parts & UnprotectsAudit
        );
        var given = new RawSecurityDescriptor(
            flags,
            SidAt(owner),
            SidAt(group),
            ListAt(audit),
            ListAt(access)
        );
        CopyParts(given, descriptor, (SecurityInfos)parts);
        return BytesOf(descriptor);
    }

    /// <summary>The descriptor of a new file, from the one that its maker gave.</summary>
    public static byte[] Create(nint given)
    {
        var bytes = new ReadOnlySpan<byte>((void*)given, Native.GetSecurityDescriptorLength(given));
        var chosen = new RawSecurityDescriptor(bytes.ToArray(), 0);
        var descriptor = Parse(null);
        var parts = SecurityInfos.SystemAcl;
        parts |= chosen.Owner is null ? 0 : SecurityInfos.Owner;
        parts |= chosen.Group is null ? 0 : SecurityInfos.Group;
        parts |= chosen.ControlFlags.HasFlag(ControlFlags.DiscretionaryAclPresent)
            ? SecurityInfos.DiscretionaryAcl
            : 0;
        CopyParts(chosen, descriptor, parts);
        return BytesOf(descriptor);
    }

    /// <summary>A file with no stored descriptor belongs to the process's user, who may do anything.</summary>
    private static RawSecurityDescriptor Parse(byte[]? stored)
    {
        if (stored is not null)
        {
            return new(stored, 0);
        }

        using var identity = WindowsIdentity.GetCurrent();
        return new($"O:{identity.User}G:{identity.User}D:(A;;FA;;;{identity.User})");
    }

    private static void CopyParts(
        RawSecurityDescriptor from,
        RawSecurityDescriptor to,
        SecurityInfos parts
    )
    {
        var flags = ControlFlags.None;
        to.Owner = parts.HasFlag(SecurityInfos.Owner) ? from.Owner : to.Owner;
        to.Group = parts.HasFlag(SecurityInfos.Group) ? from.Group : to.Group;
        if (parts.HasFlag(SecurityInfos.DiscretionaryAcl))
        {
            to.DiscretionaryAcl = from.DiscretionaryAcl;
            flags |= ControlFlags.DiscretionaryAclPresent | ControlFlags.DiscretionaryAclProtected;
        }

        if (parts.HasFlag(SecurityInfos.SystemAcl))
        {
            to.SystemAcl = from.SystemAcl;
            flags |= ControlFlags.SystemAclPresent | ControlFlags.SystemAclProtected;
        }

        to.SetFlags((to.ControlFlags & ~flags) | (from.ControlFlags & flags));
    }

    private static ControlFlags Switch(ControlFlags flags, ControlFlags flag, uint on, uint off)
    {
        if (on != 0)
        {
            return flags | flag;
        }

        return off != 0 ? flags & ~flag : flags;
    }

    private static SecurityIdentifier? SidAt(nint address) => address == 0 ? null : new(address);

    /// <summary>A list has its size in its third and fourth byte.</summary>
    private static RawAcl? ListAt(nint address) =>
        address == 0
            ? null
            : new(new ReadOnlySpan<byte>((void*)address, ((ushort*)address)[1]).ToArray(), 0);

    private static byte[] BytesOf(RawSecurityDescriptor descriptor)
    {
        var bytes = new byte[descriptor.BinaryLength];
        descriptor.GetBinaryForm(bytes, 0);
        return bytes;
    }
}
