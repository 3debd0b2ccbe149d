using Dtr.Core;

namespace Dtr.Reports;

/// <summary>A comparison of regimes as plain text.</summary>
internal static class ComparisonText
{
    /// <summary>The pairs of 16 regimes. More would bury the rest.</summary>
    private const int MostPairs = 120;

    public static void Write(TextPage page, RegimeComparison comparison, string? dataName)
    {
        page.Line($"{ComparisonWording.Title(comparison, dataName)}: {FitWording.Size(comparison.Sample, comparison.Model)}");
        page.Line(Phrases.Outcome(comparison.Model), hanging: 2);
        page.Lines(FitWording.Patients(comparison.Sample, comparison.Model));
        page.Lines(ImputationWording.Heading(comparison.Sample));
        page.Line(FitWording.Intervals(comparison.Options, comparison.Sample));
        page.Lines(ImputationWording.Key(comparison.Sample));
        page.Lines(LabelWording.Key(comparison.Codebook));

        page.Heading("The regimes");
        foreach (ComparedRegime regime in comparison.Regimes)
        {
            WriteWords(page, comparison, regime);
        }

        page.Heading(ComparisonWording.MeansTitle(comparison.Model));
        page.Table(ComparisonTables.Means(comparison));
        page.Line(ComparisonWording.EstimatorsKey);

        page.Heading("Test that all the means are equal");
        WriteEach(page, ComparisonWording.Tests(comparison));

        page.Heading("Regimes that cannot be told from the best");
        WriteEach(page, ComparisonWording.BestSets(comparison));
        page.Line(ComparisonWording.BestKey(comparison));

        page.Heading(ComparisonWording.DifferencesTitle);
        if (comparison.Differences.Count > MostPairs)
        {
            page.Line($"The {Numerals.Count(comparison.Differences.Count, "difference")} are in the JSON and the HTML report.");
            return;
        }

        page.Table(ComparisonTables.Differences(comparison));
        page.Line(ComparisonWording.DifferencesKey);
    }

    private static void WriteWords(TextPage page, RegimeComparison comparison, ComparedRegime regime)
    {
        if (comparison.IsEmbedded)
        {
            page.Line($"{ComparisonWording.Number(comparison, regime)}. {string.Join(' ', regime.Words)}", hanging: 3);
            return;
        }

        page.Line(ComparisonWording.Label(comparison, regime), hanging: 3);
        foreach (string clause in regime.Words)
        {
            page.Line(clause, indent: 3, hanging: 2);
        }
    }

    private static void WriteEach(TextPage page, IEnumerable<(string Name, string Text)> estimators)
    {
        foreach ((string name, string text) in estimators)
        {
            page.Line($"{name}: {text}", hanging: 2);
        }
    }
}
