using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.CodeAnalysis;
using Microsoft.Extensions.Configuration;
using MockFs;
using Serilog;

namespace Existing;

/// <summary>Each of these is its library's first use in the process, which most remember for good.</summary>
public class FirstUseTests : Mocked
{
    [Fact]
    public void ConfigurationManager_reads_the_programs_settings() =>
        Assert.Equal("blue", System.Configuration.ConfigurationManager.AppSettings["colour"]);

    [Fact]
    public void NLog_reads_its_settings() =>
        Assert.NotNull(NLog.LogManager.Configuration?.FindTargetByName("memory"));

    [Fact]
    public void Log4net_reads_its_settings()
    {
        log4net.Config.XmlConfigurator.Configure(
            log4net.LogManager.GetRepository(GetType().Assembly),
            new FileInfo("log4net.config")
        );

        Assert.False(log4net.LogManager.GetLogger(GetType()).IsInfoEnabled);
    }

    [Fact]
    public void An_optional_JSON_file_may_be_missing() =>
        Assert.Null(
            new ConfigurationBuilder()
                .AddJsonFile("x", optional: true, reloadOnChange: true)
                .Build()["key"]
        );

    [Fact]
    public void The_systems_fonts_are_found() =>
        Assert.Equal(
            Mock.Bypass(() => Directory.Exists("/usr/share/fonts/truetype")),
            SixLabors.Fonts.SystemFonts.Families.Any()
        );

    [Fact]
    public void Roslyn_reads_a_reference() =>
        Assert.NotNull(
            MetadataReference.CreateFromFile(typeof(object).Assembly.Location).GetMetadata()
        );

    [Fact]
    public void Serilog_writes_what_Scriban_renders_into_the_home()
    {
        using var own = IsGuarded ? Mock.Install() : null;
        var file = Path.Join(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile),
            $"scratch-{Guid.NewGuid():N}"
        );
        using (
            var log = new LoggerConfiguration()
                .WriteTo.File(
                    file,
                    formatProvider: System.Globalization.CultureInfo.InvariantCulture
                )
                .CreateLogger()
        )
        {
            log.Information("{Sum}", Scriban.Template.Parse("{{ 40 + 2 }}").Render());
        }

        Assert.Contains("] 42", File.ReadAllText(file));
        Assert.False(Mock.Bypass(() => File.Exists(file)));
    }

    [Fact]
    public async Task A_TLS_handshake_reads_the_systems_certificates()
    {
        using var key = RSA.Create(2048);
        using var certificate = new CertificateRequest(
            "CN=localhost",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        ).CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var socket = new TcpClient();
        await socket.ConnectAsync((IPEndPoint)listener.LocalEndpoint);
        using var accepted = await listener.AcceptTcpClientAsync();
        using var server = new SslStream(accepted.GetStream());
        using var client = new SslStream(socket.GetStream(), false, (_, shown, _, errors) =>
            errors == SslPolicyErrors.RemoteCertificateChainErrors && certificate.Equals(shown)
        );

        await Task.WhenAll(
            server.AuthenticateAsServerAsync(certificate),
            client.AuthenticateAsClientAsync("localhost")
        );

        using var roots = new X509Store(
            StoreName.Root,
            StoreLocation.LocalMachine,
            OpenFlags.ReadOnly
        );
        Assert.NotEmpty(roots.Certificates);
    }
}
