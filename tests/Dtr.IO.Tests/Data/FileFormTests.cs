using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Dtr.Tests;

public class FileFormTests
{
    private const string Clean = "age,site,dose,y\n61,Zürich,0.5,-12.25\n47,north,1.25,\n53,north,2,1300\n";

    private static readonly Table Expected = TableOf(
        Column.OfNumbers("age", [61, 47, 53]),
        Column.OfTexts("site", ["Zürich", "north", "north"]),
        Column.OfNumbers("dose", [0.5, 1.25, 2]),
        Column.OfNumbers("y", [-12.25, double.NaN, 1300])
    );

    public static TheoryData<string, string> Forms =>
        new()
        {
            { "clean", Clean },
            { "semicolons", Clean.Replace(',', ';') },
            { "tabs", Clean.Replace(',', '\t') },
            { "bars", Clean.Replace(',', '|') },
            { "spaces", "age  site dose y\n 61 Zürich  0.5 -12.25\n47 \"north\" 1.25 NA \n53 north 2 1300" },
            { "decimal commas", Clean.Replace(',', ';').Replace('.', ',') },
            { "decimal commas and tabs", Clean.Replace(',', '\t').Replace('.', ',') },
            { "quoted decimal commas", "age,site,dose,y\n61,Zürich,\"0,5\",\"-12,25\"\n47,north,\"1,25\",\n53,north,2,1300\n" },
            { "Windows line ends", Clean.Replace("\n", "\r\n") },
            { "Mac line ends", Clean.Replace('\n', '\r') },
            { "doubled returns", Clean.Replace("\n", "\r\r\n") },
            { "no last line end", Clean.TrimEnd() },
            { "end-of-file mark", Clean + "\u001A" },
            { "title", "Trial 7\n\n" + Clean },
            { "title with commas", "Trial 7, visit 2, exported by hand, checked, final\n" + Clean },
            { "padded title", "Trial 7,,,\n,,,\n" + Clean },
            { "export details", "Study,ABC\nRows,3\nVersion,2\n" + Clean },
            { "padded export details", "Study,ABC,,\nRows,3,,\n" + Clean },
            { "group headings", "Baseline,Baseline,Stage 1,\n" + Clean },
            { "comments", "# made by a script\n# on Monday\n" + Clean },
            { "units", Clean.Replace("y\n", "y\nyears,,mg,points\n") },
            { "separator line", "sep=;\n" + Clean.Replace(',', ';') },
            { "code fence", "```csv\n" + Clean + "```\n" },
            { "total", Clean + "Total,,3.75,1287.75\n" },
            { "summaries", Clean + "Mean,,1.25,643\nSD,,0.75,928\n" },
            { "footnote", Clean + ",,,\nSource: the registry,,,\n" },
            { "empty rows", Clean.Replace("\n", "\n\n  \n,,,\n") },
            { "padding", Clean.Replace(",", " ,\t\u00A0") },
            { "all quoted", "\"" + Clean.TrimEnd().Replace(",", "\", \"").Replace("\n", "\"\n\"") + "\"" },
            { "trailing separators", Clean.Replace("\n", ",\n") },
            { "trailing separators below the header", Clean.Replace("\n", ",\n").Replace("y,\n", "y\n") },
            { "empty first column", "," + Clean.Replace("\n", "\n,") },
            { "separate accents", Clean.Replace("ü", "u\u0308") },
            {
                "other spellings of numbers",
                Clean.Replace("-12.25", "\u22121.225E+01").Replace("0.5", "+.5").Replace("1300", "1 300")
            },
            { "grouped thousands", Clean.Replace("1300", "\"1,300.00\"") },
        };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_gives_the_clean_table(string form, string text) => Assert.True(Expected.Equals(Read(text)), form);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Every_encoding_gives_the_clean_table(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal(Expected, Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]));
    }

    [Fact]
    public void A_guessed_code_page_is_noted_and_another_script_is_asked_for()
    {
        var western = Read([.. "x,price\n1,"u8, 0x80]);
        byte[] russian = CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("x,site\n1,Москва\n");

        Assert.Equal(["€"], western.Texts("price"));
        Mentions(Assert.Single(western.Notes).Message, "Windows-1252", "--encoding");
        Refuses(() => Read(russian), "line 2", "--encoding");
        Assert.Equal(["Москва"], Read(russian, new() { Encoding = "cp1251" }).Texts("site"));
    }

    [Fact]
    public void Two_encodings_in_one_file_are_refused() =>
        Refuses(() => Read([.. "x,site\n1,Zürich\n2,Z"u8, 0xFC, .. "rich\n"u8]), "line 3", "UTF-8");

    [Fact]
    public void The_locale_changes_nothing()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        commas.NumberFormat.NumberGroupSeparator = ".";
        CultureInfo.CurrentCulture = commas;
        try
        {
            Assert.Equal(Expected, Read(Clean.Replace("0.5", "5.0e-1")));
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Fact]
    public void A_stream_that_cannot_seek_is_read()
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            packer.Write(Encoding.UTF8.GetBytes(Clean));
        }

        Assert.Equal(
            Expected,
            DataFile.Read(new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress), "standard input")
        );
        Assert.Equal(Expected, Read(packed.ToArray()));
    }

    [Theory]
    [InlineData("\"x\",\"y\"\n\"1\",5,6\n\"2\",7,8\n")]
    [InlineData("\"\",\"x\",\"y\"\n\"1\",5,6\n\"2\",7,8\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 5 6\n\"2\" 7 8\n")]
    [InlineData("x\ty\nAnn\t5\t6\nBo\t7\t8\n")]
    [InlineData("\"x\",\"y\"\n\"1\",5,\n\"2\",7,\n")]
    [InlineData("\"x\"\n\"1\",5\n\"2\",7\n")]
    public void Row_names_from_R_do_not_shift_the_columns(string text)
    {
        var table = Read(text);

        Assert.Equal(["row_name", "x"], table.Names().Take(2));
        Assert.Equal([5, 7], table.Find("x").Numbers);
    }

    [Theory]
    [InlineData("x\n1.5\n2\n", "x", "1.5 2")]
    [InlineData("x\n1,5\n2,25\n", "x", "1.5 2.25")]
    [InlineData("site name\nnorth east\nsouth\n", "site name", "north east south")]
    [InlineData("x,y\n1,2", "y", "2")]
    [InlineData("Trial\n\nx,y\n1,2", "y", "2")]
    [InlineData("Study,ABC\n\nx,y\n1,2\n3,4", "y", "2 4")]
    [InlineData("site,sex\nnorth,F\nsouth,M", "site", "north south")]
    [InlineData("id,0,4,8\n1,2.5,3,4\n2,3.5,4,5", "4", "3 4")]
    [InlineData("id,x,,,\n1,2,a,b,c\n2,3,d,e,f", "x", "2 3")]
    [InlineData("weight, kg;height, m\n70,5;1,75\n80,5;1,8", "height, m", "1.75 1.8")]
    [InlineData("x,note\n1,a;b;c\n2,d;e;f", "note", "a;b;c d;e;f")]
    [InlineData("x,height\n1,5'10\"\n2,6'1\"\n3,\"a \"\"b\"\", c\"", "height", "5'10\" 6'1\" a \"b\", c")]
    [InlineData("kind,y\nsum,1\nother,2\nsum,3", "y", "1 2 3")]
    [InlineData("response,y\nPR,1\nSD,2", "y", "1 2")]
    [InlineData("id,x,y\nP1,1,2\nP2,,", "id", "P1 P2")]
    [InlineData("x,y,arm\n<5,<1,a\n6,2,b\n7,3,b", "arm", "a b b")]
    public void Small_and_odd_tables_are_read(string text, string column, string values) =>
        Assert.Equal(values, string.Join(' ', Read(text).Texts(column)));

    [Fact]
    public void Rows_are_described_by_their_lines_and_skipped_rows_are_noted()
    {
        var table = Read("Title\r\n\r\nx,y,note\r\nkg,cm,\r\n1,2,\"two\r\nlines\"\r\n\r\n3,4,b\r\nTotal,6,\r\n");

        Assert.Equal(["line 5", "line 8"], [table.DescribeRow(0), table.DescribeRow(1)]);
        Assert.Equal("two\nlines", table.Texts("note")[0]);
        Mentions(string.Join(' ', table.Notes), "from line 3", "line 4 was skipped", "line 9 was skipped");
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("x,y\n", "no rows")]
    [InlineData("1,2,3\n4,5,6\n", "--header-line")]
    [InlineData("1,a,3\n4,b,6\n", "--header-line")]
    [InlineData("x,y,z\n1,2,3\n4,5\n6,7,8\n", "line 3 has 2 cells")]
    [InlineData("x,y,z\n1,2,3\n4,5,6\n7,8", "line 4 has 2 cells")]
    [InlineData("x,y,z\n1,2,3\n4,5,5,6\n6,7,8\n", "decimal comma")]
    [InlineData("x,y\n1,2,5\n1,3,5\n", "one name fewer")]
    [InlineData("x,y\n1,\"open\n2,b\n", "opens on line 2")]
    [InlineData("x,y\n1,\"open\n2,\"b\"\n", "opens on line 2")]
    [InlineData("a,b;c\nd,e;f\n", "--separator")]
    [InlineData("[{\"x\": 1}]", "JSON")]
    [InlineData("**COMPRESSED** **COMPRESSED**", "CPORT")]
    [InlineData("ARROW1\0\0", "Feather")]
    [InlineData("\u0001\u0002\u0003\0\0\0\u0004", "not a text file")]
    public void A_file_that_is_not_one_table_is_refused_with_the_cause(string text, string phrase) =>
        Assert.Equal(ProblemKind.Data, Refuses(() => Read(text), "trial.csv", phrase).Kind);

    [Fact]
    public void Options_settle_the_layout()
    {
        Assert.Equal(["a,b", "c"], Read("a,b;c\nd,e;f\n", new() { Separator = ';' }).Names());
        Assert.Equal(["0", "4"], Read("x,y\n0,4\n1,2\n", new() { HeaderLine = 2 }).Names());
        Refuses(() => Read(Clean, new() { HeaderLine = 9 }), "line 9");
        Refuses(() => Read(Clean, new() { TextColumns = ["sites"] }), "Did you mean 'site'");
    }

    [Fact]
    public void Options_out_of_range_are_wrong_usage()
    {
        DataFileOptions[] wrong =
        [
            new() { Separator = '"' },
            new() { DecimalMark = ';' },
            new() { HeaderLine = 0 },
            new() { Encoding = "elvish" },
            new() { Sheet = "1" },
        ];

        Assert.All(wrong, options => Assert.Equal(ProblemKind.Usage, Refuses(() => Read(Clean, options), "--").Kind));
    }

    [Fact]
    public void Files_past_the_limits_are_refused()
    {
        Refuses(() => Read(string.Concat(Enumerable.Repeat("x,", FileLimits.Columns + 1))), "20,000 columns");
        Refuses(() => Read("x,y\n1,\"" + new string('a', 2 * FileLimits.RowLength)), "line 2 is longer");
        Refuses(
            () => InputFile.Rewindable(new MemoryStream(new byte[3 << 20]), "big.csv", ProblemKind.Data, 2 << 20),
            "limit of 2 MB"
        );
    }

    [Theory]
    [InlineData("1\n", "20,000,000 rows")]
    [InlineData("aa", "is longer")]
    public void A_file_past_a_limit_is_refused_without_being_stored(string piece, string phrase)
    {
        // The accent makes it a file whose encoding has to be worked out.
        string thousand = string.Concat(Enumerable.Repeat(piece, 1000));
        byte[] bytes = Encoding.Latin1.GetBytes($"x\n{string.Concat(Enumerable.Repeat(thousand, (FileLimits.Rows / 1000) + 1))}é");
        long before = GC.GetAllocatedBytesForCurrentThread();

        Refuses(() => Read(bytes, new() { Separator = ',' }), phrase);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 60 << 20);
    }

    [Fact]
    public void Rows_survive_every_position_of_the_buffer_s_end()
    {
        string rows = string.Concat(Enumerable.Repeat("1,\"a\"\"\r\nb\" \r\n", 5200));

        for (int shift = 0; shift < 14; shift++)
        {
            var table = Read("x,y" + new string(' ', shift) + "\r\n" + rows);

            Assert.Equal(Enumerable.Repeat("a\"\nb", 5200), table.Texts("y"));
            Assert.Equal("line 10400", table.DescribeRow(5199));
        }
    }
}
