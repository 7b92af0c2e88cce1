using System.Diagnostics;

namespace MockFs.Probe;

/// <summary>For a process with mounts of its own.</summary>
internal static class Loans
{
    /// <summary>Mounts a new real folder in a lent one, and prints what the end of the loan says.</summary>
    public static void MountInLoan(string home)
    {
        using var fs = Mock.Install(new() { ["work/mounted"] = Mock.Directory() });
        var lent = fs.Lend("work");
        Mock.Bypass(() =>
        {
            var precious = Directory.CreateDirectory($"{home}/precious").FullName;
            File.WriteAllText($"{precious}/file", "real");
            Process.Start("mount", ["--bind", precious, $"{lent.Path}/mounted"]).WaitForExit();
        });
        try
        {
            lent.Dispose();
        }
        catch (IOException exception)
        {
            Console.WriteLine(exception.Message);
        }
    }
}
