using System.Buffers.Binary;
using static Dtr.Tests.FormatSamples;

namespace Dtr.Tests;

public class StatFileTests
{
    /// <summary>Zürich in UTF-8, a character for each byte.</summary>
    private const string Zurich = "Z\u00C3\u00BCrich";

    [SkippableTheory]
    [InlineData("stata-8.dta", ".a and .z as missing: 2 cells")]
    [InlineData("stata-14.dta", ".a and .z as missing: 2 cells")]
    [InlineData("packed.sav", "-1, 997 and 999 as missing: 3 cells")]
    [InlineData("trial.sas7bdat", ".A and .Z as missing: 2 cells")]
    [InlineData("version-5.xpt", ".A and .Z as missing: 2 cells")]
    public void A_variable_has_its_label_and_a_note_of_its_missing_codes(string name, string phrase)
    {
        Column age = Read(Bytes(name)).Find("age");

        Assert.Equal("Âge at entry", age.Label);
        Mentions(Assert.Single(age.Notes).Message, phrase);
    }

    [SkippableTheory]
    [InlineData("stata-12.dta")]
    [InlineData("stata-14.dta")]
    [InlineData("zipped.zsav")]
    public void Codes_have_their_labels(string name) =>
        Assert.Equal([new ValueLabel(1, "placebo"), new ValueLabel(2, "médicament")], Read(Bytes(name)).Find("a1").ValueLabels);

    [SkippableFact]
    public void Stata_has_long_strings_leap_seconds_and_months()
    {
        Table table = Read(Bytes("stata-types.dta"));

        Assert.Equal([new string('é', 1500), "short"], table.Texts("remark"));
        Assert.Equal(["1960-01-01", "2020-01-01"], table.Texts("leap"));
        Assert.Equal(["720", "721"], table.Texts("month"));
        Mentions(Assert.Single(table.Find("month").Notes).Message, "months since 1960");
    }

    [Theory]
    [InlineData("Stata", "%-tdCCYY-NN-DD", 21915, "2020-01-01")]
    [InlineData("Stata", "%dD_m_Y", -1, "1959-12-31")]
    [InlineData("Stata", "%ty", 2020, "2020")]
    [InlineData("Spss", "EDATE10", 13_797_216_000, "2020-01-01")]
    [InlineData("Spss", "DATE11", 13_797_259_200, "2020-01-01 12:00:00")]
    [InlineData("Spss", "TIME8.2", 90_000, "25:00:00")]
    [InlineData("Spss", "MONTH3", 4, "4")]
    [InlineData("Sas", "YYMMDD10.", 21915, "2020-01-01")]
    [InlineData("Sas", "E8601DA", 21915, "2020-01-01")]
    [InlineData("Sas", "E8601DT19", 1_893_456_001, "2020-01-01 00:00:01")]
    [InlineData("Sas", "DTDATE9", 1_893_456_000, "2020-01-01")]
    [InlineData("Sas", "DAYSFMT", 3, "3")]
    public void The_display_format_says_what_a_number_counts(string file, string format, double stored, string meant) =>
        Assert.Equal(meant, StatDates.Read(Enum.Parse<DataFormat>(file), format, "x", [stored]).TextAt(0));

    [SkippableFact]
    public void A_file_that_states_no_encoding_is_read_as_a_text_file_would_be()
    {
        byte[] plain = Bytes("version-5.xpt").With("\u00C3\u00B6", "oe").With("\u00C3\u00A3", "aa").With("\u00C3\u0082", "Aa");
        byte[] cyrillic = plain.With(Zurich, "\u00CC\u00EE\u00F1\u00EA\u00E2\u00E0 ");

        Table western = Read(plain.With(Zurich, "Z\u00FCrich "));

        Assert.Equal("Zürich", western.Texts("site")[1]);
        Mentions(Assert.Single(western.Notes).Message, "Windows-1252", "--encoding");
        Refuses(() => Read(cyrillic), "neither UTF-8 nor Windows-1252", "--encoding");
        Assert.Equal("Москва", Read(cyrillic, new() { Encoding = "windows-1251" }).Texts("site")[1]);
        Refuses(() => Read(cyrillic, new() { Encoding = "utf-16" }), "--encoding");
    }

    [SkippableFact]
    public void The_encoding_that_a_file_states_is_used_unless_the_user_names_another()
    {
        // The code pages 65001 and 1251, as SPSS stores them.
        byte[] bytes = Bytes("plain.sav")
            .With("\u00E9\u00FD\0\0", "\u00E3\u0004\0\0")
            .With(Zurich, "\u00CA\u00E8\u00E5\u00E2   ");

        Assert.Equal("Киев", Read(bytes).Texts("site")[1]);
        Assert.Equal("Êèåâ", Read(bytes, new() { Encoding = "latin1" }).Texts("site")[1]);
    }

    [SkippableFact]
    public void Text_that_is_not_in_the_stated_encoding_draws_a_warning_and_never_merges_two_levels()
    {
        byte[] bytes = Bytes("stata-14.dta").With(Zurich, "Ward \u00E9\0");

        Mentions(Assert.Single(Read(bytes).Notes).Message, "not valid utf-8", "--encoding");
        Assert.Null(Read(bytes).Find("site").Fault);
        Mentions(
            Read(bytes.With("Malm\u00C3\u00B6", "Ward \u00E8")).Find("site").Fault.Message,
            "different values",
            "--encoding"
        );
    }

    [SkippableTheory]
    [InlineData("plain.sav")]
    [InlineData("packed.sav")]
    [InlineData("zipped.zsav")]
    public void The_number_of_cases_in_an_SPSS_file_is_checked_both_ways(string name)
    {
        byte[] bytes = Bytes(name);

        Refuses(() => Read(WithNumber(bytes, 80, 89)), "should have 89 rows, and has 90");
        Refuses(() => Read(WithNumber(bytes, 80, 91)), "should have 91 rows, and has 90");
        Table uncounted = Read(WithNumber(bytes, 80, -1));
        Assert.Equal(Read(bytes).Columns, uncounted.Columns);
        Mentions(Assert.Single(uncounted.Notes).Message, "could be cut short", "90 rows");
        Refuses(() => Read(WithNumber(bytes, 80, -1)[..^3]), "damaged or incomplete");
    }

    [SkippableFact]
    public void A_long_SPSS_string_is_read_whole_and_does_no_harm_when_zeroed()
    {
        byte[] bytes = Bytes("long-string.sav");
        Assert.Equal([new string('x', 600), new string('é', 400)], Read(bytes).Texts("remark"));

        bytes.AsSpan(bytes.AsSpan().IndexOf("xxxxxxxx"u8), 256).Clear();

        Assert.Equal(["", new string('é', 400)], Read(bytes).Texts("remark"));
    }

    [SkippableFact]
    public void The_weight_of_an_SPSS_file_is_pointed_out() =>
        Mentions(Assert.Single(Read(WithNumber(Bytes("plain.sav"), 76, 2)).Notes).Message, "weights the cases", "'enrolled'");

    [SkippableTheory]
    [InlineData("stata-12.dta", 6, 2_000_000_000, "more than 20,000,000 rows")]
    [InlineData("stata-12.dta", 4, 30_000, "more than 20,000 columns")]
    [InlineData("stata-12.dta", 6, 15_000_000, "damaged or incomplete")]
    [InlineData("plain.sav", 80, 2_000_000_000, "more than 20,000,000 rows")]
    [InlineData("plain.sav", 80, 20_000_000, "too short for its 20,000,000 rows")]
    public void A_declared_size_is_checked_before_memory_is_taken(string name, int place, int number, string phrase)
    {
        byte[] bytes = WithNumber(Bytes(name), place, number);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Refuses(() => Read(bytes), phrase);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 * FileLimits.Megabyte);
    }

    [SkippableFact]
    public void A_transport_file_of_several_data_sets_is_refused()
    {
        byte[] one = Bytes("version-5.xpt");
        const int LibraryHeader = 240;

        Refuses(() => Read([.. one, .. one[LibraryHeader..]]), "several data sets");
    }

    [SkippableFact]
    public void A_SAS_data_set_with_deleted_rows_is_refused()
    {
        byte[] bytes = Bytes("trial.sas7bdat");
        const int LastPageType = 32 - 4096;
        bytes[bytes.Length + LastPageType] |= 0x80;

        Refuses(() => Read(bytes), "marked as deleted", "data new");
    }

    [Theory]
    [InlineData("linuxmint ubuntu", "apt install libreadstat1")]
    [InlineData("windows", "pacman -S")]
    [InlineData("fedora", "make install")]
    public void Each_system_is_told_how_to_install_ReadStat(string system, string phrase) =>
        Mentions(ReadStatLibrary.HowToInstall(system.Split(' ')), phrase);

    private static byte[] WithNumber(byte[] bytes, int place, int number)
    {
        byte[] copy = [.. bytes];
        BinaryPrimitives.WriteInt32LittleEndian(copy.AsSpan(place), number);
        return copy;
    }
}
