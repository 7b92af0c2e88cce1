using Dapper;
using Microsoft.Data.Sqlite;

namespace MockFs.Tests.Sqlite;

/// <summary>SQLite3 Multiple Ciphers, whose cipher is a layer on the file system.</summary>
[TestClass]
public class CipherTests
{
    private const string Secret = "the secret text";
    private const string Create = $"create table t (x); insert into t values ('{Secret}')";
    private const string Select = "select x from t";

    [TestMethod]
    [DataRow("file:a.db?cipher=chacha20&key=pw", "", "delete")]
    [DataRow("file:a.db?cipher=sqlcipher&kdf_iter=10&key=pw", "", "wal")]
    [DataRow("a.db", "Password=pw", "persist")]
    [DataRow("file:a.db?vfs=multipleciphers-{0}", "Password=pw", "wal")]
    public void An_encrypted_database_is_encrypted_in_the_mock_and_opens_on_the_disk(
        string name,
        string settings,
        string journal
    )
    {
        name = name.Replace("{0}", OperatingSystem.IsWindows() ? "win32-longpath" : "unix-excl");
        using var real = new RealFolder();
        using var box = new Sandbox();
        using (var connection = Sql.Open(name, $"{settings};Pooling=False"))
        {
            connection.Execute($"pragma journal_mode = {journal}; {Create}; update t set x = x");
            Listing().ShouldContain("a.db");
            Listing().ShouldAllBe(file => !box.Fs[file].Contains(Secret));
        }

        Should
            .Throw<SqliteException>(() => Sql.Run(Select, "a.db", "Pooling=False"))
            .SqliteErrorCode.ShouldBe(26);
        box.Fs.SaveTo(real.Path);
        var saved = name.Replace("a.db", real["a.db"].Replace('\\', '/'));
        Mock.Bypass(() => Sql.Run(Select, saved, $"{settings};Pooling=False")).ShouldBe(Secret);
    }

    [TestMethod]
    public void A_database_without_a_key_is_plain_and_an_attached_one_can_have_one()
    {
        using var box = new Sandbox();

        Sql.Run(
            $"{Create}; attach 'b.db' as b key 'pw'; create table b.t as select * from main.t",
            "a.db",
            "Pooling=False"
        );

        (box.Fs["a.db"].Contains(Secret), box.Fs["b.db"].Contains(Secret)).ShouldBe((true, false));
        Sql.Run(Select, "b.db", "Password=pw;Pooling=False").ShouldBe(Secret);
    }
}
