using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Checks the zip archive that an .xlsx or .xlsb file is, and rewrites the few things in it that the library misreads.</summary>
internal static class OpenXmlPackage
{
    public static bool Is(Stream stream)
    {
        stream.Position = 0;
        return stream.ReadByte() == 'P';
    }

    public static void Check(Stream stream)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > FileLimits.WorkbookBytes)
        {
            throw ProblemException.Data(
                $"the workbook unpacks to more than {FileLimits.WorkbookBytes / FileLimits.Megabyte} MB, the limit."
            );
        }

        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
        {
            throw ProblemException.Data(
                "this is a zip archive or an OpenDocument file, not an Excel workbook. Save the data as .xlsx or CSV."
            );
        }
    }

    /// <summary>Whether a sheet hides a row as LibreOffice does, with "true" where the library knows only "1".</summary>
    public static bool SpellsOutHidden(Stream stream)
    {
        const int Overlap = 16;
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        byte[] buffer = new byte[1 << 16];
        foreach (ZipArchiveEntry entry in archive.Entries.Where(IsSheet))
        {
            using Stream part = entry.Open();
            for (int count; (count = part.ReadAtLeast(buffer.AsSpan(Overlap), buffer.Length - Overlap, throwOnEndOfStream: false)) > 0;)
            {
                Span<byte> text = buffer.AsSpan(0, Overlap + count);
                if (text.IndexOf("hidden=\"true"u8) >= 0 || text.IndexOf("hidden='true"u8) >= 0)
                {
                    return true;
                }

                text[^Overlap..].CopyTo(buffer);
            }
        }

        return false;
    }

    /// <summary>
    /// A copy with no empty rows, with hidden ones marked "1", and with no style on text. Given a date's style, the library
    /// guesses at text: 03/04/2021 by the machine's locale, and 1.5 as a day of this year.
    /// </summary>
    public static MemoryStream Tidy(Stream stream)
    {
        var copy = new MemoryStream();
        using (var original = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        using (var tidied = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in original.Entries)
            {
                using Stream from = entry.Open();
                using Stream to = tidied.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                if (IsSheet(entry))
                {
                    TidySheet(from, to);
                }
                else
                {
                    from.CopyTo(to);
                }
            }
        }

        return copy;
    }

    private static bool IsSheet(ZipArchiveEntry entry) =>
        entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase)
        && entry.FullName.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    /// <summary>Keeps only the rows and the merges, which are all that is read.</summary>
    private static void TidySheet(Stream from, Stream to)
    {
        using var reader = XmlReader.Create(from);
        using var writer = XmlWriter.Create(to, new XmlWriterSettings { NewLineHandling = NewLineHandling.Entitize });
        reader.MoveToContent();
        string space = reader.NamespaceURI;
        writer.WriteStartElement("worksheet", space);
        writer.WriteStartElement("sheetData", space);
        for (int number = 0; !reader.EOF;)
        {
            if (reader is { NodeType: XmlNodeType.Element, LocalName: "row", Depth: 2 })
            {
                var row = (XElement)XNode.ReadFrom(reader);
                number = (int?)row.Attribute("r") ?? number + 1;
                TidyRow(row, number)?.WriteTo(writer);
            }
            else if (reader is { NodeType: XmlNodeType.Element, LocalName: "mergeCells", Depth: 1 })
            {
                writer.WriteEndElement();
                writer.WriteNode(reader, defattr: false);
            }
            else
            {
                reader.Read();
            }
        }

        writer.WriteEndDocument();
    }

    private static XElement? TidyRow(XElement row, int number)
    {
        row.SetAttributeValue("r", number);
        row.SetAttributeValue("hidden", (string?)row.Attribute("hidden") is "1" or "true" ? "1" : null);
        foreach (XElement cell in row.Elements().Where(cell => (string?)cell.Attribute("t") is "str" or "inlineStr" or "d"))
        {
            cell.SetAttributeValue("s", null);
        }

        return row.Elements().Any(cell => cell.HasElements) ? row : null;
    }
}
