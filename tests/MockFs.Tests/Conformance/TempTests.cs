namespace MockFs.Tests.Conformance;

[TestClass]
public sealed class TempTests
{
    [TestMethod]
    public void The_temp_directory_exists_and_takes_new_files_and_directories() =>
        Oracle.Compare(t =>
        {
            t.Step(() => (Path.GetTempPath(), Directory.Exists(Path.GetTempPath())));

            var file = new FileInfo(Path.GetTempFileName());
            t.Step(() =>
                (
                    file.DirectoryName,
                    file.Extension,
                    file.Length,
                    file.UnixFileMode,
                    file.Attributes
                )
            );
            file.Delete();

            var directory = Directory.CreateTempSubdirectory("mockfs-");
            t.Step(() =>
                (
                    directory.Parent,
                    directory.Name[..7],
                    directory.Name.Length,
                    directory.UnixFileMode,
                    directory.GetFileSystemInfos()
                )
            );
            directory.Delete();

            t.Step(() => Directory.CreateTempSubdirectory(Path.Join("a", "b")));
        });
}
