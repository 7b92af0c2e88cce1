using System.Diagnostics;

namespace Accidents;

/// <summary>
/// The case's own real folder, which is the current directory and the home.
/// It begins with <c>allowed</c>, a link to <c>store</c> that <c>MockFsAllow</c> names.
/// </summary>
internal static class Real
{
    private static readonly string Root = Environment.GetEnvironmentVariable("ACCIDENT_FOLDER");

    public static string PathOf(string name) => Path.Join(Root, name);

    public static string Write(string name, string text = "real") =>
        Mock.Bypass(() =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
            File.WriteAllText(PathOf(name), text);
            return PathOf(name);
        });

    public static string Link(string name, string target) =>
        Mock.Bypass(() => File.CreateSymbolicLink(PathOf(name), target).FullName);

    public static string Read(string name) => Mock.Bypass(() => File.ReadAllText(PathOf(name)));

    public static bool Has(string name) => Mock.Bypass(() => Path.Exists(PathOf(name)));

    public static void Run(ProcessStartInfo start)
    {
        using var child = Process.Start(start);
        child.WaitForExit();
        child.ExitCode.ShouldBe(0);
    }
}
