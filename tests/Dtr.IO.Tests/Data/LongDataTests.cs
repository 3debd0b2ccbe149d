namespace Dtr.Tests;

public class LongDataTests
{
    private const string Visits = "who,visit,age,score,tx,y\n07,10,61,3,b,8\n07,2,61,5,a,\n7,2,47,9,b,6\n";

    private static readonly DataFileOptions Long = new() { LongLayout = new LongLayout("who", "visit") };

    [Fact]
    public void Each_stage_gets_its_columns_and_constant_ones_keep_their_names()
    {
        var table = Read(Visits, Long);

        Assert.Equal(["07", "7"], table.Texts("who"));
        Assert.Equal(["5", "9"], table.Texts("score_2"));
        Assert.Equal(["b", ""], table.Texts("tx_10"));
        Assert.Equal(["61", "47"], table.Texts("age"));
        Assert.Equal(["8", "6"], table.Texts("y"));
        Assert.Equal(["tx", "tx_2", "tx_10"], table.Names().Where(name => name.StartsWith("tx", StringComparison.Ordinal)));
        Assert.Equal("patient '7' (from line 4)", table.DescribeRow(1));
    }

    [Fact]
    public void A_column_that_varies_says_what_to_write_instead()
    {
        var table = Read(Visits, Long);

        Mentions(table.Find("score").Fault.Message, "patient '07'", "line 3 and line 2", "score_2, score_10");
        Assert.Null(table.Find("age").Fault);
    }

    [Fact]
    public void Long_data_read_as_wide_get_a_warning_with_the_flags()
    {
        Mentions(Assert.Single(Read(Visits).Notes).Message, "line 3", "--long-id who --long-stage visit");
        Assert.Empty(Read("id,stage,x\n1,2,5\n2,2,6\n").Notes);
    }

    [Fact]
    public void Stages_may_have_names() =>
        Assert.Equal(["2"], Read("who,visit,x\n1,week 0,1\n1,week 4,2\n", Long).Texts("x_week_4"));

    [Theory]
    [InlineData("who,visit,x\n1,1,5\n1,1,6\n", "line 2 and line 3")]
    [InlineData("who,visit,x\n1,1,5\n,2,6\n", "'who' is missing on line 3")]
    [InlineData("who,visits,x\n1,1,5\n", "Did you mean 'visits'")]
    public void Keys_must_be_there_and_be_unique(string text, string phrase) => Refuses(() => Read(text, Long), phrase);

    [Fact]
    public void A_measurement_is_not_taken_for_the_stage() =>
        Refuses(
            () => Read("who,visit\n" + string.Concat(Enumerable.Range(0, 200).Select(row => $"1,{row}\n")), Long),
            "100",
            "--long-stage"
        );
}
