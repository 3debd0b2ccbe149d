using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Dtr.Core;
using Dtr.Facade;

namespace Dtr.Cli.Tests;

public class FrameTests
{
    private const double NA = double.NaN;

    [Fact]
    public void Numbers_keep_every_bit()
    {
        double[] numbers = [0.1 + 0.2, double.Epsilon, double.MaxValue, -0.0, 1.0 / 3];

        Column column = Read("""{"name":"x","type":"number"}""", numbers);

        Assert.Equal(numbers.Select(BitConverter.DoubleToInt64Bits), column.Numbers.Select(BitConverter.DoubleToInt64Bits));
    }

    [Fact]
    public void Text_is_kept_exactly_and_apart_from_missing()
    {
        Column column = Read("""{"name":"x","type":"text","levels":["NA",""," a","'=b"]}""", 1, 2, NA, 3, 4);

        Assert.Equal(["NA", "", null, " a", "'=b"], column.Texts);
        Assert.Collection(
            column.Notes,
            note => Assert.Contains("empty text in 1 row", note.Message, StringComparison.Ordinal),
            note => Assert.Contains("' a'", note.Message, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("""["007","008","unknown"]""")]
    [InlineData("""["2024-01-01","2024-02-01","2024-03-01"]""")]
    public void Text_that_looks_like_numbers_or_dates_is_labels(string levels) =>
        Assert.Equal(ColumnKind.Text, Read($$"""{"name":"x","type":"text","levels":{{levels}}}""", 1, 2, 3).KindInFormula());

    [Fact]
    public void Dates_are_days_and_date_times_are_seconds()
    {
        Assert.Equal("2024-01-31", Read("""{"name":"x","type":"date"}""", 19_753).TextAt(0));
        Assert.Equal([1.5], Read("""{"name":"x","type":"datetime"}""", 129_600).Times.Days);
    }

    [Fact]
    public void A_factor_is_described_in_its_own_order_under_the_name_of_the_frame()
    {
        byte[] frame = Frame("""{"name":"grade","type":"factor","levels":["low","unused","high"]}""", 3, 1, 3);

        JsonElement described = Tool.Run(["describe", "-", "--json"], frame).Json;

        Assert.Equal("trial", described.GetProperty("data").GetString());
        JsonElement levels = described.GetProperty("columns")[0].GetProperty("levels");
        Assert.Equal(["low", "high"], levels.EnumerateArray().Select(level => level.GetProperty("value").GetString()));
    }

    [Theory]
    [InlineData("""{"name":"x","type":"factor","levels":["a"]}""", "row 1 of column 'x'")]
    [InlineData("""{"name":"x","type":"logical"}""", "from 0 to 1")]
    [InlineData("""{"name":"x","type":"complex"}""", "unknown type 'complex'")]
    [InlineData("""{"name":"x","type":"number","scale":10}""", "unknown field 'scale'")]
    [InlineData("""{"name":"x","type":"text"}""", "lacks 'levels'")]
    [InlineData("""{"name":"x","type":"text","levels":[null,"a"]}""", "null in place of text")]
    [InlineData("""{"name":3,"type":"number"}""", "header cannot be read")]
    [InlineData("""{"name":"x",""", "header cannot be read")]
    public void A_wrong_header_or_cell_is_refused(string column, string phrase) =>
        Tool.Run(["describe", "-"], Frame(column, 2)).Failed(ExitCode.Failed, "frame is damaged", phrase);

    [Fact]
    public void A_frame_of_the_wrong_length_or_a_later_version_is_refused()
    {
        byte[] frame = Frame("""{"name":"x","type":"number"}""", 1, 2);

        Assert.All<byte[]>([frame[..^1], frame[..^8], frame[..20], [.. frame, 0]], bytes =>
            Tool.Run(["describe", "-"], bytes).Failed(ExitCode.Failed, "damaged or incomplete")
        );
        Tool.Run(["describe", "-"], frame.With("frame 1", "frame 2")).Failed(ExitCode.Failed, "Update Dtr");
    }

    private static Column Read(string column, params double[] cells) =>
        PatientData.Read(new MemoryStream(Frame(column, cells))).Columns[0];

    private static byte[] Frame(string column, params double[] cells)
    {
        string header = $$"""{"name":"trial","rows":{{cells.Length}},"columns":[{{column}}]}""";
        return [.. Encoding.UTF8.GetBytes($"\u0001dtr-frame 1\n{header}\n"), .. MemoryMarshal.AsBytes(cells.AsSpan())];
    }
}
