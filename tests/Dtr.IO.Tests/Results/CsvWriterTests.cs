using FsCheck;
using FsCheck.Xunit;

namespace Dtr.Tests;

public class CsvWriterTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("'=kept", "''=kept")]
    [InlineData("'tis", "'tis")]
    [InlineData("-1", "-1")]
    [InlineData("a;=b", "\"a;=b\"")]
    [InlineData("say \"a\",\nthen b", "\"say \"\"a\"\",\nthen b\"")]
    public void Text_is_no_formula_and_reads_back(string text, string cell)
    {
        var table = TableOf(Column.OfNumbers("n", [-1, 2, 3]), Column.OfTexts("=name", [text, "plain", "plain"]));

        Assert.Equal($"n,'=name\n-1,{cell}\n2,plain\n3,plain\n", Csv(table));
        Assert.Equal(table, Read(Csv(table)));
    }

    [Property(Replay = "(1,3)")]
    public void Numbers_logicals_and_gaps_read_back_exactly(NonEmptyArray<NormalFloat> values)
    {
        var table = TableOf(
            Column.OfNumbers("x", [.. values.Get.Select(value => value.Get), double.NaN]),
            new Column("positive", ColumnKind.Logical, [.. values.Get.Select(value => value.Get > 0 ? 1.0 : 0), double.NaN])
        );

        Assert.Equal(table, Read(Csv(table)));
    }

    private static string Csv(Table table)
    {
        var writer = new StringWriter();
        CsvWriter.Write(table, writer);
        return writer.ToString();
    }
}
