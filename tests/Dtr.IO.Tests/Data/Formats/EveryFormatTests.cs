using static Dtr.Tests.FormatSamples;

namespace Dtr.Tests;

public class EveryFormatTests
{
    public static TheoryData<string> Files => All;

    public static TheoryData<string> TypedFiles =>
        ["stata-14.dta", "packed.sav", "trial.sas7bdat", "version-8.xpt", "trial.parquet"];

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public void Each_holds_the_table_of_the_CSV(string name)
    {
        Table csv = Read(Bytes("trial.csv"));

        Table table = Read(Bytes(name));

        Assert.Equal(csv.Columns, table.Columns);
        Assert.Empty(table.Notes);
    }

    [SkippableTheory]
    [MemberData(nameof(TypedFiles))]
    public void Dates_and_times_are_values(string name)
    {
        Table table = Read(Bytes(name));

        Assert.Equal((TimeKind.Date, Times.DaysOf(new DateTime(2020, 3, 29))), First("enrolled"));
        Assert.Equal((TimeKind.DateTime, Times.DaysOf(new DateTime(2020, 7, 6, 13, 53, 29))), First("seen"));
        Assert.Equal((TimeKind.Time, Times.DaysOf(new TimeSpan(6, 3, 24))), First("dosed"));

        (TimeKind, double) First(string column) => (table.Find(column).Times.Kind, table.Find(column).Times.Days[0]);
    }

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public void A_file_cut_short_is_refused(string name)
    {
        byte[] bytes = Bytes(name);
        Table whole = Read(bytes);
        IEnumerable<int> lengths = Enumerable
            .Range(1, bytes.Length - 1)
            .Where(length => length < 40 || length > bytes.Length - 100 || length % 80 == 0 || length % 131 == 0);

        foreach (int length in lengths)
        {
            Table table = TryRead(bytes[..length]);

            // The two cuts that a format cannot show: after a row that ends a record, and between an old file's sets of labels.
            if (table is not null && name.EndsWith(".xpt", StringComparison.Ordinal))
            {
                Mentions(Assert.Single(table.Notes).Message, "could be cut short", $"{table.RowCount} rows");
            }
            else if (table is not null)
            {
                Assert.True(name is "stata-8.dta" or "stata-12.dta", $"Read when cut to {length} bytes.");
                Assert.Equal(whole.Columns, table.Columns);
                Assert.Contains(table.Columns.SelectMany(column => column.Notes), note =>
                    note.Message.Contains("not in the file")
                );
            }
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public void Damage_gives_a_table_or_a_clear_error(string name)
    {
        byte[] bytes = Bytes(name);
        var random = new Random(7);
        int refused = 0;

        for (int trial = 0; trial < 150; trial++)
        {
            byte[] damaged = [.. bytes];
            int place = random.Next(2) == 0 ? random.Next(300) : random.Next(bytes.Length);
            Span<byte> span = damaged.AsSpan(place, Math.Min(1 << random.Next(7), bytes.Length - place));
            span.Fill((byte)random.GetItems([0, 255, random.Next(256)], 1)[0]);
            refused += TryRead(damaged) is null ? 1 : 0;
        }

        Assert.InRange(refused, 5, 150);
    }

    [SkippableTheory]
    [MemberData(nameof(TypedFiles))]
    public void Flags_for_text_and_workbooks_are_refused_by_name(string name)
    {
        byte[] bytes = Bytes(name);

        Refuses(() => Read(bytes, new() { Separator = ';' }), "--separator");
        Refuses(() => Read(bytes, new() { DecimalMark = ',' }), "--decimal");
        Refuses(() => Read(bytes, new() { Sheet = "1" }), "--sheet");
        Refuses(() => Read(bytes, new() { HeaderLine = 2 }), "--header-line");
    }

    [SkippableTheory]
    [MemberData(nameof(TypedFiles))]
    public void Text_columns_and_long_data_are_as_in_the_CSV(string name)
    {
        var options = new DataFileOptions { TextColumns = ["GRADE", "enrolled"], LongLayout = new LongLayout("id", "a1") };
        byte[] bytes = Bytes(name);

        Table table = Read(bytes, options);

        Assert.Equal(Read(Bytes("trial.csv"), options).Columns, table.Columns);
        Assert.Equal(ColumnKind.Text, table.Find("grade_2").Kind);
        Assert.Null(table.Find("enrolled_2").Times);
        Refuses(() => Read(bytes, new() { TextColumns = ["grades"] }), "no column 'grades'", "'grade'");
    }

    [Fact]
    public void A_text_file_may_start_with_the_name_PAR1() => Assert.Equal(["PAR1", "y"], Read("PAR1,y\n1,2\n3,4\n").Names());

    [Theory]
    [InlineData(0.1f, 0.1)]
    [InlineData(-259.637f, -259.637)]
    [InlineData(16_777_218f, 16_777_218)]
    [InlineData(1.2345678e-12f, 1.2345678e-12)]
    public void A_float_is_the_decimal_that_it_stands_for(float stored, double meant) =>
        Assert.Equal(meant, SinglePrecision.Widen(stored));

    private static Table TryRead(byte[] bytes)
    {
        try
        {
            return Read(bytes);
        }
        catch (ProblemException exception) when (exception.Problem.Kind == ProblemKind.Data)
        {
            return null;
        }
    }
}
