using System.IO.Abstractions.TestingHelpers;
using Zio;
using Zio.FileSystems;

namespace MockFs.Benchmarks;

public enum Contender
{
    MockFs,
    Abstractions,
    Zio,
    RamDisk,
    RealDisk,
}

/// <summary>A fresh file system with one empty folder, <see cref="Root"/>, behind the calls that the benchmarks make.</summary>
internal abstract class Disk : IDisposable
{
    public const string RamFolder = "/dev/shm";

    private static readonly string FakeRoot = $"/bench-{Guid.NewGuid():N}";

    public string Root { get; private init; } = FakeRoot;

    public static Disk Create(Contender contender) =>
        contender switch
        {
            Contender.MockFs => new Mocked(),
            Contender.Abstractions => new Abstractions(),
            Contender.Zio => new ZioDisk(),
            _ => new Real(contender == Contender.RamDisk ? RamFolder : Path.GetTempPath()),
        };

    public virtual bool Exists(string path) => File.Exists(path);

    public virtual string Read(string path) => File.ReadAllText(path);

    public virtual void Write(string path, string text) => File.WriteAllText(path, text);

    public virtual void Delete(string path) => File.Delete(path);

    public virtual void CreateDirectory(string path) => Directory.CreateDirectory(path);

    public virtual int CountFiles(string path) =>
        Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories).Count();

    public virtual Stream Open(string path, FileMode mode, FileAccess access) =>
        File.Open(path, mode, access);

    public abstract void Dispose();

    private sealed class Mocked : Disk
    {
        private readonly MockScope scope = Mock.Install(new() { [FakeRoot] = new MockTree() });

        public override void Dispose() => scope.Dispose();
    }

    private sealed class Real : Disk
    {
        public Real(string parent) =>
            Root = Directory
                .CreateDirectory(Path.Join(parent, $"mockfs-bench-{Guid.NewGuid():N}"))
                .FullName;

        public override void Dispose() => Directory.Delete(Root, recursive: true);
    }

    private sealed class Abstractions : Disk
    {
        private readonly MockFileSystem fs = new();

        public Abstractions() => CreateDirectory(Root);

        public override bool Exists(string path) => fs.File.Exists(path);

        public override string Read(string path) => fs.File.ReadAllText(path);

        public override void Write(string path, string text) => fs.File.WriteAllText(path, text);

        public override void Delete(string path) => fs.File.Delete(path);

        public override void CreateDirectory(string path) => fs.Directory.CreateDirectory(path);

        public override int CountFiles(string path) =>
            fs.Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories).Count();

        public override Stream Open(string path, FileMode mode, FileAccess access) =>
            fs.File.Open(path, mode, access);

        public override void Dispose() { }
    }

    private sealed class ZioDisk : Disk
    {
        private readonly MemoryFileSystem fs = new();

        public ZioDisk() => CreateDirectory(Root);

        public override bool Exists(string path) => fs.FileExists(path);

        public override string Read(string path) => fs.ReadAllText(path);

        public override void Write(string path, string text) => fs.WriteAllText(path, text);

        public override void Delete(string path) => fs.DeleteFile(path);

        public override void CreateDirectory(string path) => fs.CreateDirectory(path);

        public override int CountFiles(string path) =>
            fs.EnumerateFiles(path, "*", SearchOption.AllDirectories).Count();

        public override Stream Open(string path, FileMode mode, FileAccess access) =>
            fs.OpenFile(path, mode, access);

        public override void Dispose() => fs.Dispose();
    }
}
