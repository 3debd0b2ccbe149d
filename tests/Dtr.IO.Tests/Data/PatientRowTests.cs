namespace Dtr.Tests;

public class PatientRowTests
{
    private const string Header = "id,site,age,dose,y\n";

    private static readonly string Patients = string.Concat(
        Enumerable.Range(1, 24).Select(row => $"P{row},{(row % 2 == 0 ? "north" : "south")},{40 + row},0.5,{row}\n")
    );

    public static TheoryData<string, string> Endings =>
        new()
        {
            { "\nExcluded patients\n" + Patients, "the 24 rows below it" },
            { ",,,,\nExcluded,,,,\n" + Header + Patients, "the 25 rows below it" },
            { "\n" + Header + Patients, "the 24 rows below it" },
            { "\nid,event,grade,onset,days,drug,action\n" + string.Concat(Enumerable.Repeat("P1,rash,2,3,4,a,b\n", 40)), "the 40 rows" },
            { ",,* measured at home,,\n,,1 Two were estimated,,\n", "line 27 was skipped" },
            { ",,N=24,,\n", "'N=24'" },
            { ",Provisional,,,\n", "'Provisional'" },
            { "Note:,doses are in mg,,,\n", "'Note:'" },
            { string.Concat(Enumerable.Repeat(",,see the protocol,,\n", 30)), "line 55 was skipped" },
        };

    [Theory]
    [MemberData(nameof(Endings))]
    public void What_follows_the_table_is_left_out_with_a_warning(string ending, string phrase)
    {
        var table = Read(Header + Patients + ending);

        Assert.Equal(Read(Header + Patients), table);
        Assert.Contains(table.Notes, note => note.Level == NoteLevel.Warning && note.Message.Contains(phrase, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Header)]
    [InlineData("Second wave,,,,\n")]
    public void A_heading_among_the_patients_is_skipped_with_a_warning(string heading)
    {
        var table = Read(Header + Patients.Replace("P9,", heading + "P9,"));

        Assert.Equal(Read(Header + Patients), table);
        Mentions(Assert.Single(table.Notes).Message, "line 10", "rows below it were read as patients");
    }

    [Theory]
    [InlineData("\nP25,,,,\nP26,north,50,1,2\n", 26)]
    [InlineData("\n,north,,,\n", 25)]
    [InlineData("\nX-25,,,,\n", 25)]
    [InlineData("\nP25,west,,,\n", 25)]
    public void A_patient_of_whom_little_is_known_is_kept_even_after_a_gap(string ending, int rows)
    {
        var table = Read(Header + Patients + ending);

        Assert.Equal((rows, 0), (table.RowCount, table.Notes.Count));
    }

    [Theory]
    [InlineData("Ann Lee,1,2\nBo Chan,3,4\n\nExcluded patients,,\nCy Dow,5,6")]
    [InlineData("1,1,2\n2,3,4\n\nCohort2,,\n3,5,6")]
    public void A_heading_after_a_gap_is_known_among_names_and_among_numbers(string rows) =>
        Assert.Equal(["1", "3"], Read("name,x,y\n" + rows).Texts("x"));

    [Fact]
    public void Qualtrics_rows_are_skipped_even_if_a_question_has_several_lines()
    {
        var table = Read("Q1,Q1,Q2\n\"How\nold?\",Weight,5\n\"{\"\"ImportId\"\":\"\"a\"\"}\",{},{}\n61,70,1\n47,80,2\n");

        Assert.Equal(["1", "2"], table.Texts("Q2"));
    }
}
