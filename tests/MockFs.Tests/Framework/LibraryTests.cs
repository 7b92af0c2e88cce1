using CsvHelper;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Wordprocessing;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Logging;
using Serilog;

namespace MockFs.Tests.Framework;

/// <summary>Other people's code, unchanged.</summary>
[TestClass]
public partial class LibraryTests
{
    [TestMethod]
    public void Serilog_rolls_its_files_and_deletes_the_old_ones()
    {
        using var box = new Sandbox();

        using (
            var log = new LoggerConfiguration()
                .WriteTo.File(
                    "logs/app.log",
                    outputTemplate: "{Message}",
                    fileSizeLimitBytes: 1,
                    rollOnFileSizeLimit: true,
                    retainedFileCountLimit: 2
                )
                .CreateLogger()
        )
        {
            Array.ForEach([1, 2, 3, 4], number => log.Information("{Number}", number));
        }

        box.Fs.Walk("logs")
            .Select(file => $"{file.Name}={box.Fs[file.Path]}")
            .ShouldBe(["app_002.log=3", "app_003.log=4"]);
    }

    [TestMethod]
    public async Task CsvHelper_reads_and_writes()
    {
        using var box = new Sandbox(new() { ["in.csv"] = "Name,Age\nAda,36\n" });

        using (var reader = CsvReader.Create(File.OpenRead("in.csv")))
        await using (var writer = CsvWriter.Create(File.Create("out.csv")))
        {
            await writer.WriteRecordsAsync(
                reader.GetRecords<Person>().Select(person => person with { Age = person.Age + 1 })
            );
        }

        box.Fs["out.csv"].ShouldBe("Name,Age\r\nAda,37\r\n");
    }

    [TestMethod]
    public void OpenXml_creates_and_reopens_a_document()
    {
        using var box = new Sandbox();
        using (
            var created = WordprocessingDocument.Create(
                "a.docx",
                WordprocessingDocumentType.Document
            )
        )
        {
            created.AddMainDocumentPart().Document = new Document(
                new Body(new Paragraph(new Run(new Text("hello"))))
            );
        }

        box.Fs["a.docx"].ShouldStartWith("PK");
        using var opened = WordprocessingDocument.Open("a.docx", isEditable: true);
        opened.MainDocumentPart.Document.InnerText.ShouldBe("hello");
    }

    [TestMethod]
    public async Task A_file_providers_change_token_fires()
    {
        using var box = new Sandbox(new() { ["config/app.json"] = "{}" });
        using var provider = new PhysicalFileProvider(box.Root) { UsePollingFileWatcher = false };
        var (changed, other) = (new TaskCompletionSource(), provider.Watch("other.json"));
        using var registration = provider
            .Watch("**/app.json")
            .RegisterChangeCallback(_ => changed.SetResult(), null);

        File.WriteAllText("config/app.json", "{ }");

        await changed.Task.WaitAsync(TimeSpan.FromMinutes(1));
        other.HasChanged.ShouldBeFalse();
    }

    /// <summary>Kestrel drops the flow, so either the mock is process-wide or each request enters it.</summary>
    [TestMethod]
    [DoNotParallelize]
    [DataRow(true)]
    [DataRow(false)]
    public async Task AspNetCore_serves_static_files_on_loopback(bool processWide)
    {
        using var box = new Sandbox(
            new() { ["wwwroot/index.html"] = "<p>mocked</p>" },
            new() { ProcessWide = processWide }
        );
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions { ContentRootPath = box.Root }
        );
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        await using var app = builder.Build();
        app.Use(
            async (context, next) =>
            {
                using var visit = processWide ? null : box.Fs.Enter();
                await next(context);
            }
        );
        app.UseStaticFiles();
        await app.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        (await client.GetStringAsync($"{app.Urls.Single()}/index.html")).ShouldBe("<p>mocked</p>");
    }

    [CsvRecord]
    public sealed partial record Person(string Name, int Age);
}
