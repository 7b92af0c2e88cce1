using System.Runtime.Loader;
using Microsoft.Data.Sqlite;
using MockFs;
using NUnit.Framework;

namespace Accidents;

/// <summary>This version of the adapter loads the tests, and all that they use, into a context of its own.</summary>
public class Tests
{
    [Test, UseMockFs]
    public void Files_and_databases_are_in_the_mock()
    {
        var context = AssemblyLoadContext.GetLoadContext(typeof(Tests).Assembly);
        var path = Path.Join(Path.GetTempPath(), $"saved-{Guid.NewGuid():N}");

        using var connection = new SqliteConnection($"Data Source={path}");
        connection.Open();
        using var command = new SqliteCommand("create table t (x)", connection);
        command.ExecuteNonQuery();

        Assert.That(context, Is.Not.SameAs(AssemblyLoadContext.Default));
        Assert.That(File.Exists(path), Is.True);
        Assert.That(Mock.Bypass(() => File.Exists(path)), Is.False);
    }
}
