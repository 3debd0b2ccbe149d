using System.Xml;
using System.Xml.Linq;

namespace Dtr.Reports.Tests;

/// <summary>Reads reports back. They are written as well-formed XML, so a stray tag or entity fails to parse.</summary>
internal static class Pages
{
    public static XElement Parse(string markup)
    {
        using var reader = XmlReader.Create(
            new StringReader(markup),
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore }
        );
        return XElement.Load(reader);
    }

    public static IEnumerable<XElement> Named(this XElement root, string name) =>
        root.Descendants().Where(element => element.Name.LocalName == name);

    /// <summary>Each table row's cells, joined by bars.</summary>
    public static string[] Rows(this XElement root) =>
        [.. root.Named("tr").Select(row => string.Join('|', row.Elements().Select(cell => cell.Value)))];

    /// <summary>A text report's lines with runs of spaces made single.</summary>
    public static string[] Lines(string text) =>
        [.. text.Split('\n').Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))];
}
