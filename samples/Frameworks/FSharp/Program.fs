open System.IO
open MockFs

let example () =
    let tree = MockTree()
    tree["logs/app.log"] <- Mock.File("yesterday")
    tree["secret"] <- Mock.File("key").With(mode = UnixFileMode.UserRead)
    tree["usb"] <- Mock.Drive().WithDrive(capacity = 1000L)
    use fs = Mock.Install(tree)

    File.Move("logs/app.log", "logs/app.1.log")

    fs["logs/app.1.log"], FileInfo("secret").IsReadOnly, DriveInfo(Path.GetFullPath "usb").TotalSize

match example () with
| "yesterday", true, 1000L when not (Directory.Exists "logs") -> printfn "The F# example ran in the mock."
| other -> failwith $"The F# example gave %A{other}."
