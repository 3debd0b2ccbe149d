using System.Globalization;
using System.Text;
using FsCheck;
using FsCheck.Xunit;

namespace Dtr.Tests;

public class ColumnKindTests
{
    [Theory]
    [InlineData("\"1\"|\"2.5\"", ColumnKind.Number, "1|2.5")]
    [InlineData("1|NA|.|NaN|#N/A||n/a|na|NULL", ColumnKind.Number, "1||||||||")]
    [InlineData("NA|NA", ColumnKind.Number, "|")]
    [InlineData("TRUE|false|NA|True", ColumnKind.Logical, "TRUE|FALSE||TRUE")]
    [InlineData("T|F", ColumnKind.Logical, "TRUE|FALSE")]
    [InlineData("F|F", ColumnKind.Text, "F|F")]
    [InlineData("Aa| aa |NA|Na|None", ColumnKind.Text, "Aa|aa||Na|None")]
    [InlineData("1,50|<5|2,25|NA", ColumnKind.Text, "1.5|<5|2.25|")]
    [InlineData("<5|<5|<5|5,5|6,5", ColumnKind.Text, "<5|<5|<5|5.5|6.5")]
    [InlineData("1|Inf|2", ColumnKind.Text, "1|Inf|2")]
    [InlineData("1|1e999|2", ColumnKind.Text, "1|1e999|2")]
    [InlineData("250.10|V10|E11|250.1|E12", ColumnKind.Text, "250.10|V10|E11|250.1|E12")]
    [InlineData("07|12|09", ColumnKind.Number, "7|12|9")]
    [InlineData("2024-01-31|2024-02-01", ColumnKind.Text, "2024-01-31|2024-02-01")]
    [InlineData("31.01.2024|1.2.2024", ColumnKind.Text, "31.01.2024|1.2.2024")]
    [InlineData("5%|10%", ColumnKind.Text, "5%|10%")]
    [InlineData("1.234,5|2.345|17", ColumnKind.Number, "1234.5|2345|17")]
    [InlineData("1,234,567|2,345|0.5", ColumnKind.Number, "1234567|2345|0.5")]
    [InlineData("1'234.5|1\u00A0234", ColumnKind.Number, "1234.5|1234")]
    [InlineData("1.234|0.5", ColumnKind.Number, "1.234|0.5")]
    [InlineData("1,234|2,345", ColumnKind.Number, "1.234|2.345")]
    public void A_column_s_cells_decide_its_kind(string cells, ColumnKind kind, string values)
    {
        var table = Read(OneColumn(cells));

        Assert.Equal((kind, values), (table.Find("x").Kind, string.Join('|', table.Texts("x"))));
        Assert.Null(table.Find("x").Fault);
    }

    [Theory]
    [InlineData("n;x\n1;1.234\n2;17", '.', 1.234)]
    [InlineData("n;x\n0,5;1.234\n2;17", ',', 1234)]
    [InlineData("n\tx\n1\t1,234\n2\t17", ',', 1.234)]
    [InlineData("n,x\n0.5,\"1,234\"\n2,17", '.', 1234)]
    [InlineData("n,x\n1,\"1,234\"\n2,1.5", '.', 1234)]
    public void A_decimal_or_a_thousand_is_asked_about_when_the_column_is_used(string text, char mark, double value)
    {
        var settled = Read(text, new() { DecimalMark = mark }).Find("x");

        Mentions(Read(text).Find("x").Fault.Message, "'x'", "line 2", "--decimal");
        Assert.Null(Read(text).Find("n").Fault);
        Assert.Equal((value, null), (settled.NumberAt(0), settled.Fault));
    }

    [Theory]
    [InlineData("3,233|806|1,297", true)]
    [InlineData("0|1,100|2,200|3,300|4,400|5,500|6,600|7,700|8,800|9,900|10,000", true)]
    [InlineData("3,233|806|1,29", false)]
    [InlineData("3,233|1806|1,297", false)]
    [InlineData("3,233|2|1,297", false)]
    [InlineData("3,233|999|1,297", false)]
    public void Whole_numbers_among_possible_thousands_are_asked_about(string cells, bool asks) =>
        Assert.Equal(asks, Read(OneColumn(cells)).Find("x").Fault is not null);

    [Fact]
    public void Marks_that_contradict_each_other_or_the_option_are_faults()
    {
        Mentions(Read(OneColumn("1.5|2,5")).Find("x").Fault.Message, "'1.5' (line 2)", "'2,5' (line 3)");
        Mentions(Read(OneColumn("1.5"), new() { DecimalMark = ',' }).Find("x").Fault.Message, "'1.5'", "--decimal");
    }

    [Theory]
    [InlineData("{0}.5%")]
    [InlineData("({0}.5)")]
    [InlineData("{0}-")]
    [InlineData("${0}")]
    public void Measurements_with_signs_attached_do_not_become_a_factor(string pattern)
    {
        string text = OneColumn(
            string.Join('|', Enumerable.Range(1, 20).Select(value => string.Format(CultureInfo.InvariantCulture, pattern, value)))
        );

        Mentions(Read(text).Find("x").Fault.Message, "line 2", "--text x");
        Assert.Null(Read(text, new() { TextColumns = ["x"] }).Find("x").Fault);
    }

    [Fact]
    public void NA_among_codes_is_pointed_out_and_can_be_kept()
    {
        string text = OneColumn("EU|NA|AS");

        Mentions(Assert.Single(Read(text).Find("x").Notes).Message, "line 3", "--text x");
        Assert.Equal(["EU", "NA", "AS"], Read(text, new() { TextColumns = ["X"] }).Texts("x"));
        Assert.Empty(Read(OneColumn("north|NA")).Find("x").Notes);
    }

    [Fact]
    public void Given_tokens_replace_the_usual_ones()
    {
        var options = new DataFileOptions { MissingTokens = Maybe.Some<ValueList<string>>(["-99", "?"]) };

        Assert.Equal([1, double.NaN, double.NaN, double.NaN], Read(OneColumn("1|-99.0|?|"), options).Find("x").Numbers);
        Assert.Equal(["EU", "NA", "", ""], Read(OneColumn("EU|NA|?|-99"), options).Texts("x"));
    }

    [Fact]
    public void Identifiers_keep_their_zeros_and_all_their_digits()
    {
        var table = Read("id,site_id,n\n007,12345678901234567890,1\n7,12345678901234567891,2\n");

        Assert.Equal(["007", "7"], table.Texts("id"));
        Assert.Equal(["12345678901234567890", "12345678901234567891"], table.Texts("site_id"));
    }

    [Fact]
    public void One_new_patient_is_read_as_the_regime_s_data_were()
    {
        RegimeInput[] inputs = [new("site", ColumnKind.Text), new("smoker", ColumnKind.Logical), new("arm", ColumnKind.Text)];

        var table = DataFile.Read(
            new MemoryStream(Encoding.UTF8.GetBytes("Site,smoker,arm\n01,F,NA\n")),
            "new.csv",
            null,
            inputs
        );

        Assert.Equal(
            TableOf(Column.OfTexts("Site", ["01"]), Column.OfLogicals("smoker", [false]), Column.OfTexts("arm", [""])),
            table
        );
    }

    [Property(Replay = "(1,3)", MaxTest = 2000)]
    public void A_number_is_read_to_the_last_bit(NormalFloat value, byte decimals)
    {
        foreach (string format in new[] { "R", "E3", $"F{decimals % 18}" })
        {
            string text = value.Get.ToString(format, CultureInfo.InvariantCulture);
            NumberText.Read(text, out double withPoint);
            NumberText.Read(text.Replace('.', ','), out double withComma);

            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), withPoint);
            Assert.Equal(withPoint, withComma);
        }
    }

    [Fact]
    public void Long_numbers_round_as_the_general_parser_does_even_at_ties()
    {
        var random = new Random(1);
        IEnumerable<string> drawn = Enumerable
            .Range(0, 100_000)
            .Select(_ =>
                (random.NextInt64(1L << 62) + (1L << 54)).ToString(CultureInfo.InvariantCulture)[..random.Next(16, 18)]
                + random.Next(100)
            )
            .Select(digits => digits.Insert(random.Next(digits.Length), "."));

        Assert.All(drawn.Concat(["9007199254740993", "9007199254740995.0", "4503599627370497.5", "9999999999999999999"]), text =>
        {
            NumberText.Read(text, out double number);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), number);
        });
    }

    [Theory]
    [InlineData("Cre\u0301teil, Plzen\u030C", "Créteil, Plzeň")]
    [InlineData("Vie\u0323\u0302t", "Việt")]
    [InlineData("\u0301x\u0301", "\u0301x\u0301")]
    public void Accents_are_joined_to_their_letters(string stored, string label) => Assert.Equal(label, Accents.Compose(stored));
}
