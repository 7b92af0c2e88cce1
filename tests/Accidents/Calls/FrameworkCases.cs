using System.IO.Pipes;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Accidents;

/// <summary>Parts of .NET that reach files in ways of their own.</summary>
internal static class FrameworkCases
{
    [Case("Overlay", "Guarded")]
    public static void A_pipe_is_named_after_a_real_file()
    {
        var file = Real.Write("file");

        Should.Throw<RealDiskException>(() => new NamedPipeServerStream(file)).Path.ShouldBe(file);

        Real.Read("file").ShouldBe("real");
        using var server = new NamedPipeServerStream("plain");
        using var client = new NamedPipeClientStream("plain");
        client.Connect();
        server.WaitForConnection();
    }

    /// <summary>Only root can make such a file, and it must then have given up its right to change anyone's.</summary>
    [Case("Real")]
    public static void A_file_is_copied_onto_another_users()
    {
        var target = Real.Write("store/theirs");
        Real.Run(new("sh", ["-c", $"chmod 666 {target} && chown 1:1 {target}"]));
        Should.Throw<UnauthorizedAccessException>(() =>
            File.SetUnixFileMode(target, UnixFileMode.None)
        );
        using var fs = Mock.Install(
            new() { ["mine"] = "copied" },
            new() { Passthrough = [Real.PathOf("store")] }
        );

        File.Copy("mine", target, overwrite: true);

        Real.Read("store/theirs").ShouldBe("copied");
    }

    [Case("Real")]
    public static void A_user_with_no_certificates_adds_one()
    {
        using (Mock.Install())
        {
            Add("CN=mocked");
            Subjects().ShouldBe(["CN=mocked"]);
        }

        Real.Has(".dotnet/corefx").ShouldBeFalse();
    }

    [Case("Real")]
    public static void A_user_with_certificates_adds_and_removes_one()
    {
        using var real = Add("CN=real");
        foreach (var overlay in new[] { false, true })
        {
            using var fs = Mock.Install(options: new() { Overlay = overlay });
            Add("CN=mocked");
            Subjects().ShouldBe(["CN=mocked", "CN=real"], ignoreOrder: true);
            using var store = OpenStore();
            store.Remove(real);
            Subjects().ShouldBe(["CN=mocked"]);
        }

        Subjects().ShouldBe(["CN=real"]);
    }

    private static X509Store OpenStore() =>
        new(StoreName.My, StoreLocation.CurrentUser, OpenFlags.ReadWrite);

    private static X509Certificate2 Add(string subject)
    {
        using var key = ECDsa.Create();
        var certificate = new CertificateRequest(
            subject,
            key,
            HashAlgorithmName.SHA256
        ).CreateSelfSigned(DateTimeOffset.Now, DateTimeOffset.Now.AddDays(1));
        using var store = OpenStore();
        store.Add(certificate);
        return certificate;
    }

    private static string[] Subjects()
    {
        using var store = OpenStore();
        return [.. store.Certificates.Select(certificate => certificate.Subject)];
    }
}
