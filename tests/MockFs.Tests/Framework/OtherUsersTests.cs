using System.IO.MemoryMappedFiles;
using System.IO.Pipes;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace MockFs.Tests.Framework;

/// <summary>Whatever else in the framework takes a mock's path or handle works, or says why not.</summary>
[TestClass]
public class OtherUsersTests
{
    [TestMethod]
    public void A_mock_is_one_fixed_drive()
    {
        using var box = new Sandbox(new() { ["a"] = "123" }, new() { Capacity = 10 });
        var root = Path.GetPathRoot(box.Root);

        var drive = DriveInfo.GetDrives().ShouldHaveSingleItem();

        (
            drive.Name,
            drive.IsReady,
            drive.DriveType,
            drive.TotalSize,
            drive.TotalFreeSpace
        ).ShouldBe((root, true, DriveType.Fixed, 10, 7));
        drive.DriveFormat.ShouldBeOneOf("ext4", "apfs", "NTFS");
        Directory.GetLogicalDrives().ShouldBe([root]);
        var missing = new DriveInfo(OperatingSystem.IsWindows() ? "Q" : box["missing"]);
        (missing.IsReady, missing.DriveType).ShouldBe((false, DriveType.NoRootDirectory));
        Should.Throw<DriveNotFoundException>(() => missing.TotalSize);
    }

    [TestMethod]
    public async Task Streams_copy_between_a_mock_handle_and_a_real_one()
    {
        using var real = new RealFolder();
        using var box = new Sandbox(new() { ["a"] = "mocked" });
        using (var mocked = File.Open("a", FileMode.Open))
        using (var onDisk = Mock.Bypass(() => File.Create(real["a"], 0, FileOptions.Asynchronous)))
        {
            await mocked.CopyToAsync(onDisk);
            onDisk.Position = 0;
            onDisk.CopyTo(mocked);
        }

        (real.Read("a"), box.Fs["a"]).ShouldBe(("mocked", "mockedmocked"));
    }

    [TestMethod]
    public async Task A_socket_sends_a_mock_file_or_says_why_not()
    {
        var bytes = new byte[1_000_000];
        new Random(1).NextBytes(bytes);
        using var box = new Sandbox(new() { ["a"] = bytes });
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var client = new Socket(
            AddressFamily.InterNetwork,
            SocketType.Stream,
            ProtocolType.Tcp
        );
        await client.ConnectAsync(listener.LocalEndpoint);
        using var server = await listener.AcceptTcpClientAsync();
        if (OperatingSystem.IsWindows())
        {
            Should
                .Throw<NotSupportedException>(() => client.SendFile("a"))
                .Message.ShouldContain("NetworkStream");
            return;
        }

        var received = new byte[bytes.Length * 2];
        var receiving = server.GetStream().ReadExactlyAsync(received).AsTask();
        client.SendFile("a");
        await client.SendFileAsync("a");

        await receiving.WaitAsync(TimeSpan.FromMinutes(1));
        received.AsSpan().SequenceEqual([.. bytes, .. bytes]).ShouldBeTrue();
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void A_certificate_is_loaded_by_its_path_in_the_mock(bool isPem)
    {
        // A self-signed one whose key was thrown away. Wine cannot sign a new one.
        const string Pem = """
            -----BEGIN CERTIFICATE-----
            MIICADCCAWmgAwIBAgIUCaY0Gz1SiIhZgfM+ss/3l2LhR2IwDQYJKoZIhvcNAQEL
            BQAwETEPMA0GA1UEAwwGbW9ja2VkMCAXDTI2MTIyMTExNDAzMVoYDzIxMjYxMTI3
            MTE0MDMxWjARMQ8wDQYDVQQDDAZtb2NrZWQwgZ8wDQYJKoZIhvcNAQEBBQADgY0A
            MIGJAoGBAJ1mqqffDbFqNQctKFbOSl+yiY8NT4x8Ip2NZ4WMXq139kcZwkeGvOAj
            86gNs424aAyXajhfnezFp0OMvMgjfX7tcS1moz6OGPZjfyHBcotajUloPdlMjOyg
            ofe/bBGszheU1R/UdIh0S+Xw9dIWdr8lVuCgLVBMS9TMAsCadF/VAgMBAAGjUzBR
            MB0GA1UdDgQWBBSMTXsgEYVkJ9yrsYqPTCitAgqUYTAfBgNVHSMEGDAWgBSMTXsg
            EYVkJ9yrsYqPTCitAgqUYTAPBgNVHRMBAf8EBTADAQH/MA0GCSqGSIb3DQEBCwUA
            A4GBAAPXT4bD9zPdK9K8QkWeyBLojoA10hWBRRsKRjMHIAPJAVXj66VMU6EL23xL
            ks05WnJPp4K3iv9E3lUFOFCyDb98wHEyi+7B+gjretiSq4IOn2m1dM0LrKAmUH88
            ACANwkekB6DSVTOaMjRaIUE8nrVdz81f9Ij9UbXRr+Wla8y1
            -----END CERTIFICATE-----
            """;
        using var real = new RealFolder();
        using var box = new Sandbox(
            new()
            {
                ["a.cer"] = isPem ? Pem : (MockItem)Convert.FromBase64String(Pem.Split("-----")[2]),
            }
        );

#pragma warning disable SYSLIB0057 // The obsolete constructor is the one that hands its path to native code.
        new X509Certificate2("a.cer").Thumbprint.ShouldBe(
            "7F067BF387895CDBF5BD941560BEF69DBC73FBE0"
        );
        Missing().ShouldBe(Mock.Bypass(Missing));

        string Missing() =>
            Should.Throw<Exception>(() => new X509Certificate2(real["missing"])).GetType().Name;
#pragma warning restore SYSLIB0057
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
    public void The_real_file_of_a_Unix_socket_goes_when_the_socket_closes()
    {
        using var real = new RealFolder();
        using var box = new Sandbox();

        for (var round = 0; round < 2; round++)
        {
            using var socket = new Socket(
                AddressFamily.Unix,
                SocketType.Stream,
                ProtocolType.Unspecified
            );
            socket.Bind(new UnixDomainSocketEndPoint(real["socket"]));
            File.Exists(real["socket"]).ShouldBeTrue();
        }

        real.Has("socket").ShouldBeFalse();
    }

    [TestMethod]
    public async Task Pipes_and_maps_with_no_file_stay_real()
    {
        using var box = new Sandbox();
        using var server = new AnonymousPipeServerStream(PipeDirection.In);
        using var client = new AnonymousPipeClientStream(
            PipeDirection.Out,
            server.ClientSafePipeHandle
        );
        using var map = MemoryMappedFile.CreateNew(null, 10);
        using var view = map.CreateViewAccessor();

        await client.WriteAsync(new byte[] { 7 });
        view.Write(0, (byte)server.ReadByte());

        view.ReadByte(0).ShouldBe((byte)7);
        box.Fs.Changes().ShouldBeEmpty();
    }

    [TestMethod]
    public void What_a_view_wrote_shows_in_changes_and_snapshots_before_it_is_flushed()
    {
        using var box = new Sandbox(new() { ["a"] = "111" });
        using var map = MemoryMappedFile.CreateFromFile("a");
        using var view = map.CreateViewAccessor();

        view.Write(1, (byte)'2');

        (box.Fs.Changes().Single().Kind, box.Fs["a"]).ShouldBe((ChangeKind.Modified, "121"));
        box.Fs.Reset();
        view.ReadByte(1).ShouldBe((byte)'1');
    }
}
