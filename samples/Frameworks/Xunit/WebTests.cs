using Microsoft.AspNetCore.Mvc.Testing;

namespace Notes.Tests;

public class WebTests(WebApplicationFactory<Program> factory)
    : IClassFixture<WebApplicationFactory<Program>>
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory, InlineData("Buy milk"), InlineData("Buy tea")]
    public async Task A_request_runs_in_the_mock_of_its_test(string text)
    {
        using var fs = Mock.Install(new() { ["notes/todo.md"] = text });
        Mock.Bypass(() => factory.Server).PreserveExecutionContext = true;
        using var client = factory.CreateClient();

        Assert.Equal(text, await client.GetStringAsync("/notes/todo", Token));
    }

    [Fact]
    public async Task By_default_the_server_drops_the_mock()
    {
        await using var plain = new WebApplicationFactory<Program>();
        using var client = plain.CreateClient();
        using var fs = Mock.Install(new() { ["notes/todo.md"] = "Buy milk" });

        Assert.Equal("[]", await client.GetStringAsync("/notes", Token));
    }

    [Fact]
    public async Task An_app_cannot_start_in_an_empty_mock()
    {
        using var fs = Mock.Install();
        await using var app = new WebApplicationFactory<Program>();

        Assert.Contains(
            "Solution root",
            Assert.Throws<InvalidOperationException>(() => app.Server).Message
        );
    }

    [Fact]
    public async Task An_app_can_start_in_a_mock_over_the_disk()
    {
        using var fs = Mock.Install(
            new() { ["notes/todo.md"] = "Buy milk" },
            new() { Overlay = true }
        );
        await using var app = new WebApplicationFactory<Program>();
        app.Server.PreserveExecutionContext = true;
        using var client = app.CreateClient();

        Assert.Equal("Buy milk", await client.GetStringAsync("/notes/todo", Token));
    }

    [Theory, InlineData(1), InlineData(2)]
    public async Task A_database_that_the_app_makes_at_start_up_is_in_the_mock(int visits)
    {
        var database = Path.Join(Path.GetTempPath(), $"{Guid.NewGuid():N}.db");
        using var fs = Mock.Install(options: new() { Overlay = true });
        await using var app = factory.WithWebHostBuilder(host =>
            host.UseSetting("Database", database)
        );
        app.Server.PreserveExecutionContext = true;
        using var client = app.CreateClient();

        for (var visit = 1; visit <= visits; visit++)
        {
            Assert.Equal($"{visit}", await client.GetStringAsync("/visit", Token));
        }

        Assert.Equal(
            (true, false),
            (File.Exists(database), Mock.Bypass(() => File.Exists(database)))
        );
    }
}
