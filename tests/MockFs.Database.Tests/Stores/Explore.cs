namespace MockFs.Tests.Stores;

[TestClass]
public class Explore
{
    static void LiteWork(Action<string> mark)
    {
        using var db = new LiteDB.LiteDatabase("app.db");
        for (var id = 1; id <= 3; id++) { db.GetCollection("notes").Insert(new LiteDB.BsonDocument { ["_id"] = id, ["text"] = new string('x', 100) }); mark($"{id}"); }
    }
    static int LiteCount() { using var db = new LiteDB.LiteDatabase("app.db"); return db.GetCollection("notes").FindAll().Count(); }
    static void BreezeWork(Action<string> mark)
    {
        using var db = new DBreeze.DBreezeEngine("db");
        for (var id = 1; id <= 3; id++) { using var t = db.GetTransaction(); t.Insert("notes", id, new string('x', 100)); t.Commit(); mark($"{id}"); }
    }
    static int BreezeCount() { using var db = new DBreeze.DBreezeEngine("db"); using var t = db.GetTransaction(); return t.SelectForward<int, string>("notes").Count(r => r.Value.Length == 100); }

    [TestMethod, DataRow("lite"), DataRow("breeze")]
    public void Go(string which)
    {
        Action<Action<string>> work = which == "lite" ? LiteWork : BreezeWork; Func<int> count = which == "lite" ? LiteCount : BreezeCount;
        var o = new System.Text.StringBuilder();
        foreach (var pre in new[] { false, true })
        {
            MockTree tree = null;
            if (pre) { using var b = new Sandbox(); count(); tree = b.Fs.Snapshot("."); }
            using var box = new Sandbox(tree, new() { Crashable = true });
            var marks = 0; var res = new Dictionary<string, (int, string)>();
            void Note(string kind, int m, object what) { string r; try { var c = count(); r = c >= m ? "ok" : "lost"; } catch (Exception e) { r = e.GetType().Name + ": " + e.Message[..Math.Min(60, e.Message.Length)]; } var k = kind + " " + r; res[k] = (res.GetValueOrDefault(k).Item1 + 1, res.GetValueOrDefault(k).Item2 ?? what.ToString().Replace(box.Root, "")); }
            try { o.AppendLine("sweep " + box.Fs.CheckFailures(() => { marks = 0; work(_ => marks++); }, f => { var left = Mock.Current.OpenFiles.Count; var snap = Mock.Current.Snapshot(); using var n = Mock.Install(snap); Note($"fail open={left > 0} threw={f.Exception != null}", marks, f); })); } catch (Exception e) { o.AppendLine(e.Message); }
            work(box.Fs.Mark);
            foreach (var kind in new[] { CrashKind.Kill, CrashKind.PowerLoss }) o.AppendLine(kind + " " + box.Fs.CheckCrashes(c => Note(kind.ToString(), c.Marks.Count, c), new() { Kind = kind, MaxStates = 400 }));
            foreach (var (k, v) in res) o.AppendLine($"{which} pre={pre} {k} x{v.Item1}: {(k.EndsWith("ok") ? "" : v.Item2)}");
        }
        Mock.Bypass(() => File.WriteAllText("/tmp/explore-" + which, o.ToString()));
    }
}
