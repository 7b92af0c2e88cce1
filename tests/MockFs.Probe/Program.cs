using MockFs.Probe;

switch (args)
{
    case ["hot-loop", var realFolder, var mockFolder]:
        return HotLoop.Run(realFolder, mockFolder);
    case ["tour"]:
        return Tour.Run();
    case ["neighbour", var neighbour, var folder]:
        Console.WriteLine(Neighbours.Run(neighbour, folder));
        return 0;
    case ["drives", var root, var where]:
        Console.WriteLine(Drives.Run(root, isMocked: where == "mock"));
        return 0;
    case ["first-use", var tool, var where]:
        try
        {
            Console.WriteLine(FirstUse.Run(tool, where));
            return 0;
        }
        catch (Exception exception)
        {
            // Wine would end the process without a word.
            Console.Error.WriteLine(exception);
            return 1;
        }

    case ["archive", var path]:
        // It leaves less room than the limit alone suggests.
        var otherData = new byte[100 << 20];
        try
        {
            MockFs.Mock.Archive(path);
            return 1;
        }
        catch (InvalidDataException refusal)
        {
            Console.WriteLine(refusal.Message);
            GC.KeepAlive(otherData);
            return 0;
        }

    case ["lend-with-mount", var home]:
        Loans.MountInLoan(home);
        return 0;
    case ["hold", var path]:
        using (File.Open(path, FileMode.Open, FileAccess.Read, FileShare.None))
        {
            Console.WriteLine("held");
            Console.ReadLine();
        }

        return 0;
    case ["provoke", var error, var path]:
        Console.WriteLine(RealErrors.Provoke(error, path));
        return 0;
    default:
        Console.Error.WriteLine("MockFs.Tests runs this program.");
        return 2;
}
