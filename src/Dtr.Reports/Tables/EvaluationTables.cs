using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The tables that judge a regime against simpler care.</summary>
internal static class EvaluationTables
{
    public static Grid Values(Evaluation evaluation)
    {
        RegimeValue value = SurvivalWording.InTime(evaluation.Model, evaluation.Value);
        var columns = new EstimateColumns(evaluation.Options.Intervals.Level, ValueEstimator.Estimates(value))
        {
            HasOneUnit = true,
        };
        var grid = new Grid([GridColumn.Label(""), .. columns.Under("")]);
        foreach (ValueEstimator estimator in ValueEstimator.All.Where(estimator => estimator.Of(value) is not null))
        {
            grid.Add([estimator.Name, .. columns.Cells(estimator.Of(value), tested: false)]);
        }

        return grid.WithoutEmptyColumns();
    }

    public static Grid Stages(Evaluation evaluation)
    {
        var grid = new Grid([GridColumn.Label("Option"), GridColumn.Range("Recommended")]);
        foreach ((int place, StageAgreement stage) in evaluation.Stages.Index().Where(stage => !stage.Item.Dose.HasValue))
        {
            string followed =
                $"{Numerals.Count(stage.Patients, "patient")}, of whom {Digits.CountOf(stage.Followed, stage.Patients)} followed it";
            grid.AddSection(
                $"{Phrases.Stage(place + 1, stage.Treatment)}: {(stage.Patients == 0 ? "nobody faced a choice" : followed)}"
            );
            foreach (LabelCount option in stage.Recommended.Where(_ => stage.Patients > 0))
            {
                grid.Add([evaluation.Codebook.Show(stage.Treatment, option.Label), Digits.CountOf(option.Count, stage.Patients)]);
            }
        }

        return grid;
    }

    public static Grid Comparisons(IReadOnlyList<Comparison> comparisons, double level)
    {
        var columns = new EstimateColumns(level, comparisons.SelectMany(each => (Estimate[])[each.Aipw, each.AipwDifference]))
        {
            HasOneUnit = true,
        };
        var grid = new Grid([
            GridColumn.Label(""),
            .. columns.Under("Alternative", "Value")[..2],
            .. columns.Under("Regime less alternative", "Difference"),
        ]);
        void AddSection(string title, Func<Comparison, Estimate> value, Func<Comparison, Estimate> difference)
        {
            grid.AddSection(title);
            foreach (Comparison comparison in comparisons)
            {
                grid.Add([
                    FitWording.Alternative(comparison),
                    .. columns.Cells(value(comparison))[..2],
                    .. columns.Cells(difference(comparison)),
                ]);
            }
        }

        if (comparisons.Count > 0)
        {
            AddSection("AIPW (doubly robust)", each => each.Aipw, each => each.AipwDifference);
            AddSection("Weighted", each => each.Weighted.Value, each => each.WeightedDifference.Value);
        }

        return grid.WithoutEmptyColumns();
    }
}
