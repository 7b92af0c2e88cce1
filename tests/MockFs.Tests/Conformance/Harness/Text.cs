using System.Collections;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;

namespace MockFs.Tests.Conformance;

/// <summary>Writes a step's outcome so that equal behaviour gives equal text.</summary>
internal static class Text
{
    private static readonly DateTime Start = DateTime.UtcNow;

    public static string Of(object value) =>
        value switch
        {
            null => "null",
            string text => text,
            Exception exception =>
                $"{exception.GetType().Name} 0x{exception.HResult:X8} {exception.Message}",
            byte[] { Length: <= 48 } bytes => $"0x{Convert.ToHexString(bytes)}",
            byte[] bytes => $"{bytes.Length} bytes {Convert.ToHexString(SHA256.HashData(bytes))}",
            DateTime time => IsNow(time) ? $"now {time.Kind}" : time.ToString("O"),
            FileAttributes attributes => KnownDifferences.Believed(attributes).ToString(),
            FileSystemInfo info => $"{info.GetType().Name} {info.FullName} as {info}",
            FileStream stream => Of(
                (
                    stream.Name,
                    stream.CanRead,
                    stream.CanWrite,
                    stream.CanSeek,
                    stream.IsAsync,
                    stream.Position,
                    stream.Length
                )
            ),
            SafeFileHandle handle => Of((handle.IsInvalid, handle.IsClosed, handle.IsAsync)),
            StreamReader reader => reader.ReadToEnd(),
            ITuple tuple =>
                $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(index => Of(tuple[index])))})",
            IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Of))}]",
            _ => value.ToString(),
        };

    /// <summary>The two sides run at different moments. A time that a test sets is years from the present.</summary>
    private static bool IsNow(DateTime time) =>
        time.ToUniversalTime() > Start.AddMinutes(-1)
        && time.ToUniversalTime() < DateTime.UtcNow.AddMinutes(1);
}
