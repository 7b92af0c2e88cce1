using System.Diagnostics;
using System.Xml;
using System.Xml.Linq;

namespace MockFs.Tests.Conformance;

/// <summary>The parts of the framework outside System.IO that take a path.</summary>
[TestClass]
public sealed class DocumentTests
{
    [TestMethod]
    public void Xml_is_saved_and_loaded_by_path() =>
        Oracle.Compare(t =>
        {
            t.Make("not-xml", "dir/");
            t.Step(() =>
                new XDocument(new XElement("a", new XAttribute("b", "é"))).Save(t["a b.xml"])
            );
            t.Step(() => new XElement("a").Save(t["missing/a.xml"]));
            foreach (
                var path in new[]
                {
                    t["a b.xml"],
                    new Uri(t["a b.xml"]).AbsoluteUri,
                    t["not-xml"],
                    t["dir"],
                    t["missing"],
                }
            )
            {
                var document = new XmlDocument();
                t.Step(() => XDocument.Load(path).ToString());
                t.Step(() => document.Load(path));
                t.Step(() => document.Save(t["saved.xml"]));
                t.Step(() => File.ReadAllBytes(t["saved.xml"]));
            }
        });

    [TestMethod]
    public void FileVersionInfo_reads_an_assembly_and_nothing_from_text()
    {
        var assembly = File.ReadAllBytes(typeof(Should).Assembly.Location);
        Oracle.Compare(t =>
        {
            t.Make("text", "dir/");
            File.WriteAllBytes(t["library.dll"], assembly);
            foreach (var name in new[] { "library.dll", "text", "dir", "missing" })
            {
                t.Step(() => FileVersionInfo.GetVersionInfo(t[name]), $"version of {name}");
            }
        });
    }
}
