namespace Dtr.Reports.Tests;

/// <summary>The README's picture is two plots of a real report. Run with DTR_REDRAW=1 to write it again.</summary>
public class ReadmePictureTests
{
    [Fact]
    public void The_picture_shows_the_thresholds_that_a_fit_gives_today()
    {
        string path = Repository.File("docs/images/contrast.svg");
        string picture = Draw();
        if (Environment.GetEnvironmentVariable("DTR_REDRAW") == "1")
        {
            File.WriteAllText(path, picture);
        }

        // Coordinates may round differently on another processor; the labels do not.
        static IEnumerable<string> Labels(string svg) => Pages.Parse(svg).Named("text").Select(text => text.Value);
        Assert.Equal(Labels(picture), Labels(File.ReadAllText(path)));
    }

    private static string Draw()
    {
        const double PanelWidth = 380;
        Markup content = Markup.Of($"<rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#fff\"/>");
        foreach ((int stage, StageFit fit) in Cases.Fits("hiv")[0].Stages.Index())
        {
            Chart chart = ContrastCharts.Curves(Cases.Named("hiv"), stage).Single();
            content.Add($"<g transform=\"translate({10 + (stage * PanelWidth)} 30)\">");
            content.Add($"<text x=\"6\" y=\"-6\" font-size=\"13\" font-weight=\"600\">");
            content.Add($"Stage {fit.Number}: treat below a threshold of {chart.X.Title}</text>");
            content.Add($"{ChartSvg.Draw(chart with { Y = new ChartAxis("Gain from treatment") }, PanelWidth - 16)}</g>");
        }

        return Svg.Frame((2 * PanelWidth) + 10, 290, "Estimated contrasts and thresholds in simulated HIV data", content) + "\n";
    }
}
