using Microsoft.VisualBasic.FileIO;

namespace Dtr.Cli.Tests;

/// <summary>Reads CSV with a parser that is not the product's.</summary>
internal static class CsvRows
{
    public static List<Dictionary<string, string>> Parse(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","] };
        string[] names = parser.ReadFields();
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(names.Length, cells.Length);
            rows.Add(names.Zip(cells).ToDictionary());
        }

        return rows;
    }
}
