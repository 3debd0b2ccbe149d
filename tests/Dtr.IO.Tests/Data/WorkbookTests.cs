using System.IO.Compression;
using System.Text;

namespace Dtr.Tests;

public class WorkbookTests
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private const int DateStyle = 1;
    private const int TimeStyle = 2;
    private const int SpanStyle = 3;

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

    [Fact]
    public void Merged_cells_show_their_value_in_every_row_but_make_no_patient()
    {
        string rows =
            Row(1, Text("site"), Text("x"), Text("y"))
            + Row(2, Text("north"), Number(1), Number(2))
            + Row(3, "<c/>", Number(3), "<c/>")
            + Row(4, Text("south"), Number(5), Number(6))
            + Row(7, Text("From the registry"));
        string merges = string.Concat("A2:A3 B3:C3 A4:A5 B4:B5 C4:C5 A7:C7".Split(' ').Select(range => $"<mergeCell ref='{range}'/>"));

        var table = Read(Book([("Data", rows)], below: $"<mergeCells>{merges}</mergeCells>"));

        Assert.Equal(Read("site,x,y\nnorth,1,2\nnorth,3,3\nsouth,5,6"), table);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("true")]
    public void Hidden_rows_are_read_with_a_note(string hidden)
    {
        var table = Read(Book(("Data", Patients.Replace("r='6'", $"r='6' hidden='{hidden}'"))));

        Assert.Equal(Expected, table);
        Mentions(table.Notes[^1].Message, "1 hidden row", "row 6");
    }

    [Theory]
    [InlineData("", "2014-12-27")]
    [InlineData("date1904='1'", "2018-12-28")]
    [InlineData("date1904='true'", "2018-12-28")]
    public void Dates_times_and_durations_are_read_in_either_date_system(string properties, string date)
    {
        string rows =
            Row(1, Text("n"), Text("day"), Text("at"), Text("over"), Text("span"))
            + Row(2, Number(1), Number(42000, DateStyle), Number(0.4375, TimeStyle), Number(1.25, TimeStyle), Number(2.5, SpanStyle));

        Assert.Equal([date, "10:30:00", "30:00:00", "60:00:00"], TimesIn(Read(Book([("Data", rows)], properties))));
    }

    [Fact]
    public void Strict_Open_XML_is_read_with_its_dates()
    {
        static string Iso(string text, int style) => $"<c t='d' s='{style}'><v>{text}</v></c>";
        string rows =
            Row(1, Text("n"), Text("day"), Text("at"), Text("both"), Text("span"))
            + Row(
                2,
                Number(1),
                Iso("2021-03-04", DateStyle),
                Iso("10:30:00.000", TimeStyle),
                Iso("2021-03-04T10:29:59.99999979045242400", DateStyle),
                Iso("PT36H0M0S", SpanStyle)
            );

        Assert.Equal(["2021-03-04", "10:30:00", "2021-03-04 10:30:00", "36:00:00"], TimesIn(Read(Book([("Data", rows)], strict: true))));
    }

    [Fact]
    public void Text_in_a_cell_formatted_as_a_date_is_not_guessed_at()
    {
        string rows = Row(1, Text("n"), Text("day")) + Row(2, Number(1), $"<c t='str' s='{DateStyle}'><v>03/04/2021</v></c>");

        Mentions(Read(Book(("Data", rows))).Find("day").Times.Fault.Message, "'03/04/2021' (row 2)", "--date-order");
    }

    [Theory]
    [InlineData("<row r='1005'><c r='XFD1005' s='0'/></row>")]
    [InlineData("<row r='1048576'><c r='XFD1048576' s='0'/></row>")]
    [InlineData("<row r='1005'><c r='XFD1005' t='inlineStr'><is><t> </t></is></c></row>")]
    public void A_far_cell_with_nothing_in_it_takes_no_room(string far)
    {
        string rows =
            Row(1, Text("x"), Text("y")) + string.Concat(Enumerable.Range(2, 1000).Select(row => Row(row, Number(row), Number(1))));
        byte[] book = Book(("Data", rows + far));
        long before = GC.GetAllocatedBytesForCurrentThread();

        var table = Read(book);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 30 << 20);
        Assert.Equal(Read(Book(("Data", rows))), table);
    }

    [Fact]
    public void A_sheet_past_the_limit_is_refused_before_it_is_stored()
    {
        string names = Row(1, [.. Enumerable.Range(0, 16_000).Select(column => Text($"x{column}"))]);
        byte[] book = Book(("Data", names + string.Concat(Enumerable.Range(2, 25_001).Select(row => Row(row, Number(1))))));
        long before = GC.GetAllocatedBytesForCurrentThread();

        Refuses(() => Read(book), "the limit");

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 300 << 20);
    }

    [Fact]
    public void A_binary_workbook_is_read()
    {
        static byte[] Record(int type, params byte[] data) =>
            [.. type < 0x80 ? [(byte)type] : new[] { (byte)(type | 0x80), (byte)(type >> 7) }, (byte)data.Length, .. data];
        static byte[] Wide(string text) => [.. BitConverter.GetBytes(text.Length), .. Encoding.Unicode.GetBytes(text)];
        static byte[] RowStart(int row) => Record(0, [.. BitConverter.GetBytes(row), 0, 0, 0, 0, 0x2C, 1, .. new byte[7]]);
        byte[] first = new byte[8];
        byte[] sheet =
        [
            .. Record(0x91),
            .. RowStart(0),
            .. Record(6, [.. first, .. Wide("x")]),
            .. RowStart(1),
            .. Record(5, [.. first, .. BitConverter.GetBytes(2.5)]),
            .. Record(0x92),
        ];
        string links = Links($"<Relationship Id='s0' Type='{Relations}/worksheet' Target='worksheets/sheet1.bin'/>");

        byte[] book = Zip([
            ("xl/workbook.bin", Record(0x9C, [0, 0, 0, 0, 1, 0, 0, 0, .. Wide("s0"), .. Wide("Data")])),
            ("xl/_rels/workbook.bin.rels", Encoding.UTF8.GetBytes(links)),
            ("xl/worksheets/sheet1.bin", sheet),
        ]);

        Assert.Equal(TableOf(Column.OfNumbers("x", [2.5])), Read(book));
    }

    private static IEnumerable<string> TimesIn(Table table) =>
        table.Columns.Skip(1).Select(column => TimeLabels.Of(column.Times.Days[0], column.Times.Kind));

    private static string Number(double number, int style = 0) => $"<c s='{style}'><v>{Numerals.Exact(number)}</v></c>";

    private static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    private static string Row(int number, params string[] cells) => $"<row r='{number}'>{string.Concat(cells)}</row>";

    private static string Links(string links) =>
        $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>";

    private static byte[] Book(params (string Name, string Rows)[] sheets) => Book(sheets, properties: "");

    private static byte[] Book((string Name, string Rows)[] sheets, string properties = "", string below = "", bool strict = false)
    {
        string main = strict ? "http://purl.oclc.org/ooxml/spreadsheetml/main" : Main;
        string relations = strict ? "http://purl.oclc.org/ooxml/officeDocument/relationships" : Relations;
        string styles = "<xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='21'/><xf numFmtId='46'/>";
        List<(string Path, string Xml)> parts = [("xl/styles.xml", $"<styleSheet xmlns='{main}'><cellXfs>{styles}</cellXfs></styleSheet>")];
        string list = "";
        string links = $"<Relationship Id='styles' Type='{relations}/styles' Target='styles.xml'/>";
        foreach (var (index, (name, rows)) in sheets.Index())
        {
            list += $"<sheet name='{name}' sheetId='{index + 1}' r:id='s{index}' state='{(name == "hidden" ? name : "visible")}'/>";
            links += $"<Relationship Id='s{index}' Type='{relations}/worksheet' Target='worksheets/sheet{index + 1}.xml'/>";
            string sheet = $"<worksheet xmlns='{main}'><sheetData>{rows}</sheetData>{below}</worksheet>";
            parts.Add(($"xl/worksheets/sheet{index + 1}.xml", sheet));
        }

        string contents = $"<workbookPr {properties}/><sheets>{list}</sheets>";
        parts.Add(("xl/workbook.xml", $"<workbook xmlns='{main}' xmlns:r='{relations}'>{contents}</workbook>"));
        parts.Add(("xl/_rels/workbook.xml.rels", Links(links)));
        return Zip(parts.Select(part => (part.Path, Encoding.UTF8.GetBytes(part.Xml))));
    }

    private static byte[] Zip(IEnumerable<(string Path, byte[] Content)> parts)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (path, content) in parts)
            {
                using var part = archive.CreateEntry(path).Open();
                part.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
