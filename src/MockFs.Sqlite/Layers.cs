using System.Runtime.InteropServices;

namespace MockFs.Sqlite;

/// <summary>
/// What a connection asks to have between SQLite and its files. A mock takes the place of the bottom, which is the system's own
/// file system, and a cipher must stay above it.
/// </summary>
/// <param name="Bottom">The name of the file system that the mock replaces.</param>
/// <param name="HasCipher">Whether the layer of SQLite3 Multiple Ciphers lies on that.</param>
internal readonly unsafe record struct Layers(string Bottom, bool HasCipher)
{
    /// <summary>That library names its layer after the file system below.</summary>
    public const string CipherPrefix = "multipleciphers-";

    public static Layers Of(Library library, string? name)
    {
        name ??= NameOf(library.FindVfs(null));
        return library.HasCiphers && name.StartsWith(CipherPrefix, StringComparison.Ordinal)
            ? new(name[CipherPrefix.Length..], HasCipher: true)
            : new(name, HasCipher: false);
    }

    public static string NameOf(NativeVfs* vfs) => Marshal.PtrToStringUTF8(vfs->Name)!;

    /// <summary>Whether a file system is one of SQLite's own, which store a file's bytes as they are.</summary>
    public static bool IsSystem(NativeVfs* vfs)
    {
        var name = MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)vfs->Name);
        return name.StartsWith("unix"u8) || name.StartsWith("win32"u8);
    }

    public static NotSupportedException CannotKeep(NativeVfs* layer, string path) =>
        new(
            $"MockFs.Sqlite cannot open '{path}' in a mock through SQLite's file system '{NameOf(layer)}'. The mock would take that one's place, "
                + "and so leave out whatever it does to the bytes, such as encrypting them. "
                + "Name the plain file system with 'vfs=', or make the database real with Mock.Bypass or Passthrough."
        );
}
