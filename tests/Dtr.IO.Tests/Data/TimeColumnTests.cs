using System.Globalization;
using FsCheck;
using FsCheck.Xunit;

namespace Dtr.Tests;

public class TimeColumnTests
{
    [Theory]
    [InlineData("2024-01-31|2024/2/1", "date", "2024-01-31|2024-02-01")]
    [InlineData("31.01.2024|1.2.2024", "date", "2024-01-31|2024-02-01")]
    [InlineData("1/31/2024|2/1/2024", "date", "2024-01-31|2024-02-01")]
    [InlineData("01/01/2024|02/02/2024", "date", "2024-01-01|2024-02-02")]
    [InlineData("1/31/24|2/1/55", "date", "2024-01-31|1955-02-01")]
    [InlineData("31jan2024|1-Feb-24|Sept 3, 2024|4 March 2024", "date", "2024-01-31|2024-02-01|2024-09-03|2024-03-04")]
    [InlineData("2024-01-31T14:30|2024-02-01", "date-time", "2024-01-31 14:30:00|2024-02-01")]
    [InlineData("31JAN2024:14:30:05|1/31/2024 12:05 AM", "date-time", "2024-01-31 14:30:05|2024-01-31 00:05:00")]
    [InlineData("2024-01-31T00:30:00+02:00|2024-01-31 10:00:00.25Z", "date-time", "2024-01-30 22:30:00|2024-01-31 10:00:00.25")]
    [InlineData("9:05|2:30 pm|1899-12-31 10:30:00", "time", "09:05:00|14:30:00|10:30:00")]
    [InlineData("36:15|1.12:15:00|PT36H15M|1 days 12:15:00", "duration", "36:15:00|36:15:00|36:15:00|36:15:00")]
    [InlineData("-0:30|-1 days +23:30:00", "duration", "-00:30:00|-00:30:00")]
    [InlineData("2024-01-31|2023-02-29|soon|10:30|2024-02-29|2024-03-01", "date", "2024-01-31|NaN|NaN|NaN|2024-02-29|2024-03-01")]
    [InlineData("ongoing|ongoing|ongoing|2024-01-31|2024-02-29", "date", "NaN|NaN|NaN|2024-01-31|2024-02-29")]
    public void Each_spelling_gives_its_value(string cells, string kind, string values)
    {
        Times times = TimesOf(cells);

        Assert.Null(times.Fault);
        Assert.Equal((kind, values), (times.Kind.Noun(), string.Join('|', times.Days.Select(days => TimeLabels.Of(days, times.Kind)))));
    }

    [Theory]
    [InlineData("1:16|1:32|1:64")]
    [InlineData("1.2.10|1.3.11")]
    [InlineData("120/80|130/85")]
    [InlineData("001-01-2024|002-01-2024")]
    [InlineData("May|June")]
    [InlineData("2024-01|2024-02")]
    public void Other_text_is_no_time(string cells) => Assert.Null(TimesOf(cells));

    [Theory]
    [InlineData("01/01/2024|03/04/2024", "'03/04/2024' (line 3), which could be 2024-04-03 or 2024-03-04")]
    [InlineData("15/03/21|16/03/22", "--date-order dmy or --date-order ymd")]
    [InlineData("31/01/2024|01/31/2024", "mixes orders")]
    [InlineData("1/31/28|1/31/31", "either century")]
    [InlineData("2024-01-31T10:00Z|2024-01-31T10:00", "with a zone and without")]
    public void What_could_be_read_in_two_ways_is_a_fault(string cells, string phrase) => Mentions(TimesOf(cells).Fault.Message, phrase);

    [Fact]
    public void The_option_settles_the_order_unless_a_cell_contradicts_it()
    {
        var options = new DataFileOptions { DateOrder = DateOrder.MonthDayYear };

        Assert.Equal([19786], TimesOf("03/04/2024", options).Days);
        Mentions(TimesOf("03/04/2024|31/01/2024", options).Fault.Message, "line 3", "--date-order");
        Assert.Null(TimesOf("2024-01-31", new() { TextColumns = ["x"] }));
    }

    [Fact]
    public void Dates_that_a_spreadsheet_half_converted_are_warned_of()
    {
        Mentions(Assert.Single(TimesOf("2024-03-04|25/03/2024").Notes).Message, "swapped");
        Assert.Empty(TimesOf("2024-03-14|25/03/2024").Notes);
    }

    [Fact]
    public void The_order_is_settled_before_long_data_are_split()
    {
        var table = Read("id,visit,seen\n1,1,03/04/2024\n1,2,25/04/2024\n", new() { LongLayout = new LongLayout("id", "visit") });

        Assert.Equal([19816, 19838], [table.Find("seen_1").Times.Days[0], table.Find("seen_2").Times.Days[0]]);
    }

    [Property(Replay = "(1,3)", MaxTest = 300)]
    public void A_time_reads_back_exactly_from_its_label(DoNotSize<int> seconds, byte milliseconds)
    {
        double days = Times.DaysOf(TimeSpan.FromSeconds(seconds.Item, milliseconds));

        Assert.Equal(days, TimeParser.Unambiguous(TimeLabels.Of(days, TimeKind.Duration), TimeKind.Duration));
        Assert.Equal(
            days,
            TimeParser.Unambiguous(
                DateTime.UnixEpoch.Add(TimeSpan.FromSeconds(seconds.Item, milliseconds)).ToString("O", CultureInfo.InvariantCulture),
                TimeKind.DateTime
            )
        );
    }

    private static Times TimesOf(string cells, DataFileOptions options = null) => Read(OneColumn(cells), options).Find("x").Times;
}
