using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What one fit selected at a stage, and its contrast in a split sample.</summary>
internal static class SelectionTables
{
    /// <summary>A term that was left out is shown if this share of the resamples keep it.</summary>
    public const double NearMiss = 0.5;

    private const int MostNearMisses = 5;

    public static Grid Terms(TermSelection selection, Codebook codebook)
    {
        var grid = new Grid([GridColumn.Label(""), GridColumn.Label("Kept"), GridColumn.Number("In resamples")]);
        Add("Contrast", selection.Contrast);
        Add("Main", selection.Main);
        Add("Propensity", selection.Propensity);
        return grid;

        void Add(string part, ValueList<CandidateTerm> candidates)
        {
            if (candidates.Count == 0)
            {
                return;
            }

            List<CandidateTerm> ranked = [.. candidates.OrderByDescending(term => term.Share.Or(0))];
            List<CandidateTerm> kept = ranked.FindAll(term => term.Kept);
            IEnumerable<CandidateTerm> missed = ranked.Where(term => !term.Kept && term.Share.Or(0) >= NearMiss);
            grid.AddSection(
                $"{part}: {(kept.Count == 0 ? "none" : Digits.Whole(kept.Count))} of {Numerals.Count(candidates.Count, "term")}"
            );
            foreach (CandidateTerm term in kept.Concat(missed.Take(MostNearMisses)))
            {
                grid.Add([codebook.ShowTerm(term.Term), term.Kept ? "yes" : "no", term.Share.Select(Share).Or("")]);
            }
        }
    }

    public static Grid SplitSample(Fit fit, StageFit stage)
    {
        var columns = new EstimateColumns(fit.Options.Intervals.Level, stage.SplitSampleContrast.Select(row => row.Estimate));
        var grid = new Grid([GridColumn.Label(""), .. columns.Under("")]);
        string reference = fit.Codebook.Show(stage.Treatment, FitTables.Reference(stage));
        foreach (IGrouping<string, Coefficient> option in stage.SplitSampleContrast.GroupBy(row => row.Option.Value))
        {
            grid.AddSection($"Contrast: {fit.Codebook.Show(stage.Treatment, option.Key)} against {reference}");
            foreach (Coefficient row in option)
            {
                grid.Add([fit.Codebook.ShowTerm(row.Term), .. columns.Cells(row.Estimate)]);
            }
        }

        return grid.WithoutEmptyColumns();
    }

    private static string Share(double share) => Digits.Fixed(100 * share, 0) + "%";
}
