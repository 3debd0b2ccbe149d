using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Reasons to doubt a dose rule: the shape of its curve, and the doses that it gives.</summary>
internal static class DoseChecks
{
    /// <summary>Below this share of the patients, a finding is about the tails of their covariates, and <c>recommend</c> marks each of them.</summary>
    private const double Some = 0.05;

    private const double Most = 0.5;

    /// <summary>A dose this many residual standard deviations from the expected one is given to about 1% of like patients.</summary>
    private const double Unusual = 2.5;

    public static IEnumerable<Note> OnRule(Solution solution, Sandwich sandwich) =>
        from stage in solution.Stages.Index()
        from summary in DoseSummary.Of(stage.Item).AsEnumerable()
        from note in OnShape(stage.Item, summary, sandwich.Covers(stage.Index) ? sandwich.OfStage(stage.Index) : null)
        select note;

    /// <summary>For a regime that is fitted or given.</summary>
    public static IEnumerable<Note> OnPositivity(Solution solution) =>
        StageFindings.Warn(
            from stage in solution.Stages.Zip(solution.Nuisance.Propensities)
            where stage.First.Data.Treatment.Dosing is not null
            let share = ShareUnusual(stage.First, stage.Second?.Dose)
            where share > Some
            select (
                stage.First.Data.Stage,
                $"For {Numerals.Percent(share)} of patients the rule gives a dose that few or none like them received."
            ),
            "There it rests on the quadratic curve alone. Narrow the range in dose to the doses that were tried.",
            Doubt.Evidence
        );

    private static IEnumerable<Note> OnShape(StageSolution stage, DoseSummary summary, Matrix<double>? covariance)
    {
        string title = stage.Data.Stage.Title;
        if (summary.WithoutPeak > 0)
        {
            string message =
                $"{title}: The dose-response curve bends the wrong way for {Numerals.Percent(summary.WithoutPeak)} of patients. It has no peak, so they "
                + "get the better end of the range, however extreme. Check goal, and whether a quadratic suits the dose's effect.";
            yield return summary.WithoutPeak > Some ? Note.Warning(message, Doubt.Rule) : Note.Info(message);
        }

        if (summary.WithoutPeak <= Most && summary.AtLeast + summary.AtGreatest > Most)
        {
            yield return Note.Warning(
                $"{title}: The best dose is mostly at an end of the range: the least for {Numerals.Percent(summary.AtLeast)} of patients and the greatest "
                    + $"for {Numerals.Percent(summary.AtGreatest)}. The range then sets their dose more than the data do, so make sure that its ends are safe. "
                    + "If the doses are skewed, a parabola may suit their log better.",
                Doubt.Evidence
            );
        }
        else if (summary.WithoutPeak <= Most && covariance is not null && ShareStraight(stage, covariance) > Most)
        {
            yield return Note.Warning(
                $"{title}: For most patients the curve cannot be told from a straight line, so its peak, and the rule's dose, are poorly known. "
                    + "'dtr recommend' gives each dose's interval.",
                Doubt.Evidence
            );
        }
    }

    private static double ShareStraight(StageSolution stage, Matrix<double> covariance) =>
        Share(stage.Data, NonRegularity.MayBeStraight(stage.Data.Treatment, stage.FittedModel, covariance, level: 0.95));

    private static double ShareUnusual(StageSolution stage, DoseModel? model)
    {
        double[] received = [.. stage.Data.Rows.Select(row => stage.Data.Treatment.Dosing!.Received[row])];
        (double least, double greatest) = (received.Min(), received.Max());
        double[] given = stage.Chosen[Dosing.Linear];
        return Share(stage.Data, row =>
            given[row] < least
            || given[row] > greatest
            || (model is not null && Math.Abs(given[row] - model.Mean[row]) > Unusual * Math.Sqrt(model.Variance))
        );
    }

    private static double Share(StageData stage, Func<int, bool> holds) => stage.Rows.Count(holds) / stage.Active.Total();
}
