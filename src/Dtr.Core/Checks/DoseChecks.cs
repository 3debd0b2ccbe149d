using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Reasons to doubt a dose rule: the shape of its curve, the doses that it gives, and the model of those received.</summary>
internal static class DoseChecks
{
    /// <summary>Below this share of the patients, a finding is about the tails of their covariates, and <c>recommend</c> marks each of them.</summary>
    private const double Some = 0.05;

    private const double Most = 0.5;

    /// <summary>A dose this many residual standard deviations from the expected one is given to about 1% of like patients.</summary>
    private const double Unusual = 2.5;

    /// <summary>The significance level of the tests of the dose model.</summary>
    private const double FalseAlarm = 1e-3;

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

    /// <summary>What the residuals of each dose model contradict. A-learning uses only its mean and variance, and dWOLS its whole shape.</summary>
    public static IEnumerable<Note> OnModel(Solution solution, bool needsNormal) =>
        StageFindings.Warn(
            from stage in solution.Cohort.Stages.Zip(solution.Nuisance.Propensities)
            let faults = stage.Second?.Dose is { } model ? Faults(stage.First, model, needsNormal).ToList() : []
            where faults.Count > 0
            select (stage.First.Stage, $"The dose model does not fit: {Listing.Of(faults)}."),
            $"{solution.Induction.Estimator.Title} is then unbiased only if main is right. Add terms to propensity, or use the log of the dose"
                + (needsNormal ? "; --method a does not need normal doses." : "."),
            Doubt.Rule
        );

    /// <summary>One over a normal density has no finite mean, so a few patients in the tails can carry most of the weight.</summary>
    public static IEnumerable<Note> OnInverseDensities(Solution solution) =>
        StageFindings.Warn(
            from stage in solution.Stages
            where stage.Data.Treatment.Dosing is not null
            let worth = stage.Problem.Weights.EffectiveSize()
            let patients = stage.Problem.Weights.Count(weight => weight > 0)
            select (
                stage.Data.Stage,
                $"Weighted by one over the dose's density, the {Numerals.Count(patients, "patient")} are worth {Numerals.Rounded(worth, 2)}."
            ),
            "The few with unusual doses carry dWOLS, and a wrong main can still bias it. "
                + (
                    solution.Induction.Options.Intervals.Kind == IntervalKind.Sandwich
                        ? "Its standard errors are too small, so its intervals and p-values allow for those patients' leverage, and are wider. "
                        : "Its standard errors and bootstrap intervals are too small; the default intervals allow for that. "
                )
                + "--method a needs no such weights, and is usually far more precise.",
            Doubt.Intervals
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
                    + $"for {Numerals.Percent(summary.AtGreatest)}. The range then sets their dose more than the data do, so make sure that its ends are safe.",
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

    private static IEnumerable<string> Faults(StageData stage, DoseModel model, bool needsNormal)
    {
        int[] rows = [.. stage.Rows];
        double deviation = Math.Sqrt(model.Variance);
        double[] residuals = Array.ConvertAll(rows, row => model.Residuals[row] / deviation);
        double[] means = Array.ConvertAll(rows, row => model.Mean[row]);
        double centre = means.Average();
        Design terms = model.Terms.Columns.Take(rows);
        double[] ones = Vectors.Filled(rows.Length, 1);

        // Ramsey's test for a curved mean, and Koenker's for a variance that changes.
        if (
            Predicts(
                terms,
                Design.Of(rows.Length, Array.ConvertAll(means, mean => Math.Pow((mean - centre) / deviation, 2))),
                residuals
            )
        )
        {
            yield return "the mean dose is not linear in the terms of propensity";
        }

        if (Predicts(Design.Of(rows.Length, ones), terms, residuals.Times(residuals)))
        {
            yield return "the doses' spread differs between patients";
        }

        // Jarque and Bera's test.
        double skewness = residuals.Average(residual => Math.Pow(residual, 3));
        double excess = residuals.Average(residual => Math.Pow(residual, 4)) - 3;
        if (needsNormal && ChiSquared.CDF(2, rows.Length * ((skewness * skewness / 6) + (excess * excess / 24))) > 1 - FalseAlarm)
        {
            yield return $"the doses are not normal about their mean (skewness {Numerals.Rounded(skewness, 2)}, excess kurtosis {Numerals.Rounded(excess, 2)})";
        }
    }

    /// <summary>The score test that some further columns explain a response beyond what the known ones do.</summary>
    private static bool Predicts(Design known, Design further, double[] response)
    {
        int size = response.Length;
        bool[] isNew = ColumnSpan.Extends(known, further, Vectors.Filled(size, 1));
        var added = new Design(size, [.. further.Columns.Where((_, column) => isNew[column])]);
        Design all = Design.Join(size, known, added, Design.Of(size, response));
        double[] unexplained = [.. all.Triangle(all.Width).Column(all.Width - 1).Skip(known.Width)];
        double statistic = size * Math.Pow(Vectors.Norm(unexplained.AsSpan(0, added.Width)) / Vectors.Norm(unexplained), 2);
        return added.Width > 0 && double.IsFinite(statistic) && ChiSquared.CDF(added.Width, statistic) > 1 - FalseAlarm;
    }
}
