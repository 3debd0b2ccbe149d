namespace Dtr.Reports.Tests;

public class TextGridTests
{
    [Fact]
    public void Numbers_line_up_on_the_point_and_intervals_on_the_comma_after_wide_characters()
    {
        var grid = new Grid([GridColumn.Label("Term"), GridColumn.Number("Est"), GridColumn.Range("CI")]);
        grid.Add(["治療", "249.1", "(212, 285.7)"]);
        grid.Add(["dose2", "-0.998", "(-1.07, -1)"]);

        Assert.Equal(
            ["Term       Est        CI", "治療   249.1      (212, 285.7)", "dose2   -0.998  (-1.07, -1)"],
            TextGrid.Lines(grid, 100)
        );
    }

    [Fact]
    public void A_wide_table_is_split_between_groups_and_repeats_its_labels()
    {
        var grid = new Grid([GridColumn.Label(""), .. GridColumn.Simulated("Mean", "Q"), .. GridColumn.Simulated("Mean", "A")]);
        grid.Add(["age", "1.25", "(0.11)", "2.50", "(0.22)"]);

        Assert.Equal(
            [
                "     ---- Q ----",
                "         Mean",
                "age  1.25 (0.11)",
                "",
                "     ---- A ----",
                "         Mean",
                "age  2.50 (0.22)",
            ],
            TextGrid.Lines(grid, 20)
        );
    }

    [Fact]
    public void A_long_label_is_wrapped_and_none_of_it_is_lost()
    {
        var grid = new Grid([GridColumn.Label(""), GridColumn.Number("Estimate")]);
        grid.Add([new string('x', 250), "1.5"]);

        List<string> lines = TextGrid.Lines(grid, 100);

        Assert.All(lines, line => Assert.InRange(line.Length, 1, 100));
        Assert.Equal(250, lines.Sum(line => line.Count(character => character == 'x')));
    }
}
