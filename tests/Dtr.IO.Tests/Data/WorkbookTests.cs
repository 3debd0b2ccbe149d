using System.IO.Compression;
using System.Text;

namespace Dtr.Tests;

public class WorkbookTests
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly string Patients =
        Row(1, Text("Trial 7"))
        + Row(3, Text("x"), Text(" arm "), Text("ok"), Text("y"))
        + Row(4, "<c><v>1.234</v></c>", Text("low"), "<c t='b'><v>1</v></c>", "<c><f>A4*2</f><v>2.468</v></c>")
        + Row(6, Text("0.5"), Text("high"), "<c t='b'><v>0</v></c>", "<c t='e'><v>#N/A</v></c>");

    private static readonly Table Expected = TableOf(
        Column.OfNumbers("x", [1.234, 0.5]),
        Column.OfTexts("arm", ["low", "high"]),
        Column.OfLogicals("ok", [true, false]),
        Column.OfNumbers("y", [2.468, double.NaN])
    );

    [Fact]
    public void The_only_sheet_with_data_is_read()
    {
        var table = Read(Book(("Empty", ""), ("hidden", Patients), ("Data", Patients)));

        Assert.Equal(Expected, table);
        Assert.Equal("row 6", table.DescribeRow(1));
    }

    [Fact]
    public void A_sheet_of_notes_is_passed_over()
    {
        var table = Read(Book(("Read me", Row(1, Text("x"), Text("the dose"))), ("Data", Patients)));

        Assert.Equal(Expected, table);
        Mentions(table.Notes[0].Message, "'Data'", "--sheet");
    }

    [Fact]
    public void Among_several_sheets_one_must_be_chosen()
    {
        byte[] book = Book(("Pilot", Patients.Replace("low", "none")), ("Data", Patients));

        Refuses(() => Read(book), "'Pilot' and 'Data'", "--sheet");
        Refuses(() => Read(book, new() { Sheet = "Date" }), "Did you mean 'Data'");
        Assert.Equal(Expected, Read(book, new() { Sheet = "data" }));
        Assert.Equal(Expected, Read(book, new() { Sheet = "2" }));
    }

    [Fact]
    public void A_failed_formula_is_a_missing_value() =>
        Assert.Equal(["2.468", ""], Read(Book(("Data", Patients.Replace("#N/A", "#DIV/0!")))).Texts("y"));

    [Fact]
    public void A_damaged_workbook_is_refused()
    {
        Refuses(() => Read(Book(("Data", Patients))[..^40]), "damaged");
        Refuses(() => Read(Book(("Data", Patients + "<row"))), "damaged");
        Refuses(() => Read(Book(("Data", ""))), "no visible sheet");
    }

    private static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    private static string Row(int number, params string[] cells) => $"<row r='{number}'>{string.Concat(cells)}</row>";

    private static byte[] Book(params (string Name, string Rows)[] sheets)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, string xml)
            {
                using var part = archive.CreateEntry(path).Open();
                part.Write(Encoding.UTF8.GetBytes(xml));
            }

            string list = "";
            string links = "";
            foreach (var (index, (name, rows)) in sheets.Index())
            {
                list +=
                    $"<sheet name='{name}' sheetId='{index + 1}' r:id='s{index}' state='{(name == "hidden" ? name : "visible")}'/>";
                links += $"<Relationship Id='s{index}' Type='{Relations}/worksheet' Target='worksheets/sheet{index + 1}.xml'/>";
                Add(
                    $"xl/worksheets/sheet{index + 1}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>{rows}</sheetData></worksheet>"
                );
            }

            Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{list}</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"
            );
        }

        return bytes.ToArray();
    }
}
