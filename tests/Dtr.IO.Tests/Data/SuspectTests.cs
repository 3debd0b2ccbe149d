namespace Dtr.Tests;

public class SuspectTests
{
    private const string Pressures = "110|114|118|121|125|129|133|136|140|144|147|151|155|158|162|170";

    [Theory]
    [InlineData(Pressures + "|-99", "-99")]
    [InlineData(Pressures + "|-9|-9|999|998|998", "-9|998|999")]
    [InlineData(Pressures + "|-1|-1", "-1")]
    [InlineData(Pressures + "|999.9|999.9|<5", "999.9")]
    [InlineData(Pressures + "|5000|5000", "5000")]
    [InlineData("0|800|40000|-99", "-99")]
    [InlineData("-3|0|2.5|-99|-99", "-99")]
    [InlineData("1|2|1|9|9", "9")]
    [InlineData("1|2|3|4|5|88|88|99|99", "88|99")]
    [InlineData("45|61|77|88|999|999", "999")]
    [InlineData("2020-01-05|2021-03-04|2021-07-01|1900-01-01|9999-12-31", "1900-01-01|9999-12-31")]
    [InlineData("north|south|?|-99|missing|west", "?|-99|missing")]
    public void A_code_is_found(string cells, string codes) =>
        Assert.Equal(codes, string.Join('|', Warnings(cells).Select(warning => warning.Message.Split('\'')[3])));

    [Theory]
    [InlineData(Pressures + "|99|99")]
    [InlineData(Pressures + "|0|0|0")]
    [InlineData(Pressures + "|5000")]
    [InlineData("18|40|65|85|99|99")]
    [InlineData("-1|1|1|-1")]
    [InlineData("-1|-1|0|1|2|3|4")]
    [InlineData("1|2|4|8|8")]
    [InlineData("NA|NA")]
    [InlineData("7|8|9|9")]
    [InlineData("0|1|2|3|4|9")]
    [InlineData("-60|-99|-99|20|80")]
    [InlineData("+|-|-|++")]
    [InlineData("1935-01-05|1970-01-01|1962-07-01|1950-02-02")]
    public void Plausible_values_draw_nothing(string cells) => Assert.Empty(Warnings(cells));

    [Fact]
    public void Skewed_and_rounded_samples_draw_nothing()
    {
        var random = new Random(1);
        Func<double>[] draws =
        [
            () => Math.Round(Math.Exp(3 + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1.5))),
            () => Math.Round(MathNet.Numerics.Distributions.Normal.Sample(random, 0, 4)),
            () => MathNet.Numerics.Distributions.Poisson.Sample(random, 2.5),
            () => Math.Round(MathNet.Numerics.Distributions.Normal.Sample(random, 75, 10)),
        ];

        int flagged = Enumerable
            .Range(0, 2000)
            .Count(trial => FarCodes.Find(Vectors.Of(100, _ => draws[trial % 4]()), TimeKind.None).Codes.Count > 0);

        Assert.InRange(flagged, 0, 4);
    }

    [Fact]
    public void Dates_written_as_one_number_are_pointed_out() =>
        Mentions(Assert.Single(Warnings("20200131|20200201|20211115")).Message, "look like dates");

    [Fact]
    public void The_flag_is_safe_to_paste_and_names_a_long_file_s_own_column()
    {
        var table = Read("id,visit,a b\n1,1,5\n1,2,-99\n2,1,6\n2,2,7\n", new() { LongLayout = new LongLayout("id", "visit") });

        Mentions(Suspects.In(table.Find("a b_2"), ColumnKind.Number, table.DescribeRow)[0].Message, "--also-na 'a b=-99'");
    }

    [Fact]
    public void Added_codes_join_the_usual_ones_in_one_column_or_in_all()
    {
        var table = Read("x,y\n-99.0,-99\nNA,9\n9,.b\n1,2\n", new() { MissingCodes = [new("-99"), new("9", "X")] });

        Assert.Equal(["", "", "", "1"], table.Texts("x"));
        Assert.Equal(["", "9", "", "2"], table.Texts("y"));
    }

    [Fact]
    public void A_code_is_matched_after_thousands_are_told_from_decimals()
    {
        var options = new DataFileOptions { DecimalMark = '.', MissingCodes = [new("99"), new("9999")] };

        Assert.Equal(["99000", "", "", "1500"], Read(OneColumn("99,000|9,999|99.000|1,500"), options).Texts("x"));
    }

    [Theory]
    [InlineData("{0} kg", true)]
    [InlineData("{0}.5mg/m2", true)]
    [InlineData("{0}JAN2020", false)]
    [InlineData("{0}B", false)]
    [InlineData("site {0}", false)]
    public void Many_numbers_with_a_unit_are_a_fault(string pattern, bool isFault)
    {
        string cells = string.Join('|', Enumerable.Range(10, 15).Select(value => pattern.Replace("{0}", Numerals.Exact(value))));

        Assert.Equal(isFault, Read(OneColumn(cells)).Find("x").Fault is not null);
    }

    [Fact]
    public void The_keys_of_long_data_may_look_like_measurements()
    {
        string rows = string.Concat(Enumerable.Range(1, 15).Select(number => $"{number}ab,{number} weeks,5\n"));

        Assert.Equal(15, Read("code,when,x\n" + rows, new() { LongLayout = new LongLayout("code", "when") }).RowCount);
    }

    [Theory]
    [InlineData("id,x\n1,5\n2,6\n1,5\n3,7", "rows were entered twice")]
    [InlineData("record_id,patient,t,x\n1,P1,0,5\n2,P1,6,6\n3,P2,0,7\n4,P2,6,8", "--long-id patient --long-stage t")]
    [InlineData(".imp,.id,x\n1,1,5\n1,2,6\n2,1,5\n2,2,7", "'.imp'")]
    [InlineData("_mi_m,x\n0,5\n1,6", "'_mi_m'")]
    [InlineData("Imputation_,x\n1,5\n2,6", "'Imputation_'")]
    public void Repeated_patients_draw_a_warning(string text, string phrase) =>
        Mentions(Assert.Single(Read(text).Notes, note => note.Level == NoteLevel.Warning).Message, phrase);

    [Theory]
    [InlineData("id,x\n3,5\n,6\n1,5\n,7")]
    [InlineData("STUDYID,USUBJID,SUBJID\nS,S-1-1,1\nS,S-2-1,1\nS,S-2-2,2")]
    [InlineData("site,id,x\nA,1,5\nA,2,6\nB,1,7\nB,2,8")]
    [InlineData("who,x\n0,5\n1,6\n0,7")]
    [InlineData(".imp,id\n1,1\n1,2")]
    public void Repeats_that_are_not_patients_draw_none(string text) =>
        Assert.DoesNotContain(Read(text).Notes, note => note.Level == NoteLevel.Warning);

    private static List<Note> Warnings(string cells)
    {
        var table = Read(OneColumn(cells));
        return Suspects.In(table.Find("x"), table.Find("x").KindInFormula(), table.DescribeRow);
    }
}
