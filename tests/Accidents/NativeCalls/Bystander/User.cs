using System.Runtime.InteropServices;

namespace Accidents;

/// <summary>
/// One round's user, who makes, changes, links and moves real entries, and remembers each. While the run lives, the user keeps out of
/// the one exception: making or changing something inside an entry of the run's.
/// </summary>
internal sealed class User(int round, Random random)
{
    private static readonly string[] Names = ["a", "b", "c"];

    /// <summary>What each of the user's paths should hold.</summary>
    private readonly Dictionary<string, string> own = [];

    /// <summary>The files that have gone into a folder of the run's, which may move them with it. They must be somewhere.</summary>
    private readonly HashSet<string> strays = [];
    private readonly HashSet<string> olderThanRun = [];
    private readonly HashSet<string> everOwn = [];
    private int texts;

    public Random Random => random;

    public List<string> Story { get; } = [];

    public int Count => own.Count + strays.Count;

    /// <summary>A path and all that is below it. No link is followed.</summary>
    public static IEnumerable<string> Tree(string path) =>
        Look(path) switch
        {
            null => [],
            ['d', ..] => Directory
                .GetFileSystemEntries(path)
                .Order()
                .SelectMany(Tree)
                .Prepend(path),
            _ => [path],
        };

    public string AnyPath()
    {
        var top = $"{(random.Next(2) == 0 ? Run.Temp : Run.Start)}/{round}{Pick(Names)}";
        return random.Next(3) == 0 ? $"{top}/{Pick(Names)}" : top;
    }

    public string AnyOldFile() =>
        Pick([.. own.Keys.Where(path => olderThanRun.Contains(own[path]))]);

    public void NoteStartOfRun()
    {
        olderThanRun.UnionWith(own.Values.Where(state => state[0] == 'f'));
        Story.Add("the run starts");
    }

    public void ActAlone() => Act(isRunAlive: false);

    public void ActBesideRun() => Act(isRunAlive: true);

    /// <summary>A child may have moved an old file into a lent folder.</summary>
    public void FollowMoves()
    {
        if (
            Story[^1].Split(' ') is ["suite:", "lend", var path, ..]
            && Look(path) is null
            && own.Remove(path, out var state)
        )
        {
            strays.Add(state);
        }
    }

    /// <summary>The outermost entries of this round that are not the user's.</summary>
    public IEnumerable<string> FindOthersTops() =>
        Tops()
            .SelectMany(Tree)
            .Where(path => !own.ContainsKey(path) && !IsRemade(path))
            .Where(path => IsInOwnFolder(path) || IsRemade(Path.GetDirectoryName(path)));

    public void Check()
    {
        var story = $"round {round}:\n{string.Join('\n', Story)}";
        foreach (var (path, state) in own)
        {
            Look(path).ShouldBe(state, $"{path} in {story}");
        }

        var places = Tops()
            .Concat(strays.Count > 0 ? Directory.GetDirectories(Run.Temp, "mockfs-lent-*") : []);
        strays.Except(places.SelectMany(Tree).Select(Look)).ShouldBeEmpty(story);
    }

    /// <summary>An entry's kind, mode and content. Null if there is none.</summary>
    private static string Look(string path)
    {
        var info = new FileInfo(path);
        if (!Directory.Exists(info.DirectoryName))
        {
            return null;
        }

        if (info.LinkTarget is { } target)
        {
            return $"link {target}";
        }

        if (Directory.Exists(path))
        {
            return $"directory {File.GetUnixFileMode(path)}";
        }

        return info.Exists ? $"file {info.UnixFileMode} {File.ReadAllText(path)}" : null;
    }

    private void Act(bool isRunAlive)
    {
        var (path, other) = (AnyPath(), AnyPath());
        if (IsBehindLink(path) || IsBehindLink(other))
        {
            return;
        }

        var isOwn = own.ContainsKey(path);
        var isFree =
            Look(path) is null
            && Directory.Exists(Path.GetDirectoryName(path))
            && (!isRunAlive || IsInOwnFolder(path));
        var isFile = Look(path) is ['f', ..];
        var hasRoom = Look(other) is null && Directory.Exists(Path.GetDirectoryName(other));
        var mayAdd = hasRoom && (!isRunAlive || IsInOwnFolder(other));
        var choice = random.Next(6);
        Story.Add($"user: {choice} {path} {other}");
        switch (choice)
        {
            case 0 or 1 or 2 when isFree:
                Save(path);
                break;
            case 3 or 4 when isFree:
                Directory.CreateDirectory(path);
                Remember(path);
                break;
            case 5 when isFree:
                File.CreateSymbolicLink(path, other);
                Remember(path);
                break;
            case 0 when isFile && (isOwn || !isRunAlive):
                Change(path);
                break;
            case 1 when isFile && (!isRunAlive || IsInOwnFolder(path)):
                // As an editor saves, even over a file of the run's.
                Save($"{path}~");
                Move($"{path}~", path);
                break;
            case 2 or 3 when isFile && mayAdd:
                Link(path, other).ShouldBe(0);
                Remember(other);
                break;
            case 4 or 5 when isFile && mayAdd:
                Move(path, other);
                break;
            case 4 or 5 when isOwn && hasRoom && olderThanRun.Contains(own[path]):
                File.Move(path, other);
                strays.Add(own[path]);
                own.Remove(path);
                break;
            default:
                Story.RemoveAt(Story.Count - 1);
                break;
        }
    }

    private void Save(string path)
    {
        File.WriteAllText(path, NewText());
        Remember(path);
    }

    /// <summary>The change shows under the file's other names too.</summary>
    private void Change(string path)
    {
        var text = NewText();
        strays.Remove(Look(path));
        File.WriteAllText(path, text);
        Remember(path);
        foreach (
            var name in own
                .Keys.Where(name => Look(name)?.EndsWith(text, StringComparison.Ordinal) == true)
                .ToList()
        )
        {
            Remember(name);
        }
    }

    private void Move(string from, string to)
    {
        strays.Remove(Look(to));
        File.Move(from, to, overwrite: true);
        own.Remove(from);
        Remember(to);
    }

    private void Remember(string path)
    {
        own[path] = Look(path);
        everOwn.Add(path);
    }

    /// <summary>A folder that a child has made under a former name of the user's is not the run's. Each entry in it is a leftover of its own.</summary>
    private bool IsRemade(string path) =>
        everOwn.Contains(path) && Story.Contains($"suite: child mkdir {path} -> 0 ");

    private string NewText() => $"text {++texts} of round {round}.";

    private bool IsInOwnFolder(string path) =>
        Path.GetDirectoryName(path) is var folder
        && (folder == Run.Temp || folder == Run.Start || own.ContainsKey(folder));

    private static bool IsBehindLink(string path) => Look(Path.GetDirectoryName(path)) is ['l', ..];

    private IEnumerable<string> Tops() =>
        new[] { Run.Temp, Run.Start }.SelectMany(place =>
            Names.Select(name => $"{place}/{round}{name}")
        );

    private string Pick(string[] items) =>
        items.Length == 0 ? null : items[random.Next(items.Length)];

    [DllImport("libc", EntryPoint = "link", BestFitMapping = false)]
    private static extern int Link(
        [MarshalAs(UnmanagedType.LPUTF8Str)] string existing,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string path
    );
}
