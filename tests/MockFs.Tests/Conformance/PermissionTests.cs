using System.Runtime.CompilerServices;

namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class PermissionTests
{
    private static readonly string[] OwnerModes =
    [
        "000",
        "100",
        "200",
        "300",
        "400",
        "500",
        "600",
        "700",
        "077",
    ];

    [TestMethod]
    public void The_mode_of_a_directory_guards_what_is_in_it() =>
        Oracle.Compare(t =>
        {
            var count = 0;
            foreach (var mode in OwnerModes)
            {
                Try(dir => File.WriteAllText(t[$"{dir}/new"], "x"));
                Try(dir => File.AppendAllText(t[$"{dir}/file"], "x"));
                Try(dir => File.Delete(t[$"{dir}/file"]));
                Try(dir => File.Delete(t[$"{dir}/missing"]));
                Try(dir => File.GetAttributes(t[$"{dir}/file"]));
                Try(dir => File.Move(t[$"{dir}/file"], t[$"{dir}-file"]));
                Try(dir => File.Move(t[$"{dir}/file"], t[$"{dir}/new"], overwrite: true));
                Try(dir => Directory.CreateDirectory(t[$"{dir}/new/deep"]));
                Try(dir => Directory.CreateDirectory(t[$"{dir}/file"]));
                Try(dir => Directory.Delete(t[dir], recursive: true));
                Try(dir => Directory.Move(t[dir], t[$"{dir}-renamed"]));
                Try(dir => Directory.Move(t[dir], t[$"{dir}-parent/moved"]));
                Try(dir =>
                    t.List(() =>
                        new DirectoryInfo(t[dir])
                            .GetFiles()
                            .Select(file => (file.Name, file.Exists))
                    )
                );
                Try(dir =>
                    t.List(() =>
                        Directory.GetFiles(
                            t[dir],
                            "*",
                            new EnumerationOptions { IgnoreInaccessible = true }
                        )
                    )
                );

                void Try(
                    Action<string> operation,
                    [CallerArgumentExpression(nameof(operation))] string name = ""
                )
                {
                    var dir = $"{count++}";
                    t.Make($"{dir}/file", $"{dir}-parent/");
                    t.Step(() => File.SetUnixFileMode(t[dir], Mode(mode)));
                    t.Step(() => operation(dir), $"{name} under {mode}");
                }
            }
        });

    [TestMethod]
    public void The_mode_of_a_file_guards_its_content_but_not_its_name() =>
        Oracle.Compare(t =>
        {
            foreach (var mode in OwnerModes)
            {
                t.Make(mode);
                var early = t.Hold(
                    File.Open(
                        t[mode],
                        FileMode.Open,
                        FileAccess.ReadWrite,
                        FileShare.ReadWrite | FileShare.Delete
                    )
                );
                t.Step(() => File.SetUnixFileMode(t[mode], Mode(mode)));
                t.Step(() => early.SetLength(2));
                early.Dispose();
                t.Step(() => File.OpenRead(t[mode]));
                t.Step(() => File.OpenWrite(t[mode]));
                t.Step(() => File.Copy(t[mode], t[$"{mode}-copy"]));
                t.Step(() => File.SetLastWriteTimeUtc(t[mode], TimeTests.Past));
                t.Step(() => new FileInfo(t[mode]).IsReadOnly);
                t.Step(() => File.Move(t[mode], t[$"{mode}-moved"]));
            }
        });

    [TestMethod]
    public void Modes_are_given_at_creation_and_changed_later() =>
        Oracle.Compare(t =>
        {
            foreach (var octal in new[] { "000", "640", "777", "1777", "2750", "4755", "7777" })
            {
                var mode = Mode(octal);
                t.Step(() =>
                    new FileStream(
                        t[$"file{octal}"],
                        new FileStreamOptions
                        {
                            Mode = FileMode.CreateNew,
                            Access = FileAccess.Write,
                            UnixCreateMode = mode,
                        }
                    )
                );
                t.Step(() => Directory.CreateDirectory(t[$"parent{octal}/dir"], mode));
                t.Step(() =>
                    (
                        File.GetUnixFileMode(t[$"file{octal}"]),
                        File.GetUnixFileMode(t[$"parent{octal}/dir"])
                    )
                );
                t.Step(() => new DirectoryInfo(t[$"parent{octal}"]).UnixFileMode = mode);
                t.Step(() => Directory.CreateDirectory(t[$"parent{octal}/heir"]).UnixFileMode);

                using var handle = File.OpenHandle(
                    t[$"held{octal}"],
                    FileMode.CreateNew,
                    FileAccess.Write,
                    FileShare.ReadWrite
                );
                t.Step(() => File.SetUnixFileMode(handle, mode));
                t.Step(() => File.GetUnixFileMode(handle));
                t.Step(() => File.Copy(t[$"held{octal}"], t[$"copy{octal}"]));
                RandomAccess.Write(handle, "a write clears set-user-id"u8, 0);
            }

            t.Step(() => File.GetUnixFileMode(t["missing"]));
            t.Step(() => File.SetUnixFileMode(t["missing/x"], UnixFileMode.None));
        });
}
