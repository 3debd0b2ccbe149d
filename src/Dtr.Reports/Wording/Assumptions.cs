using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What a result rests on, for the model and the methods that were used.</summary>
internal static class Assumptions
{
    public static IEnumerable<(string Name, string Text)> Of(IReadOnlyList<Fit> fits)
    {
        Fit first = fits[0];
        return
        [
            .. Causal(first.Model),
            .. fits.Select(fit => (fit.Options.Method.Title(), fit.Options.Method.Estimator().Assumptions(fit.Stages.Count))),
            .. Features(first.Model),
            .. SelectionWording.Assumption(first.Model),
            .. Selection(first.Sample),
            ("Intervals", Intervals(FitWording.Regression(fits))),
            .. first.Value.Aipw.HasValue ? [Weighting] : Array.Empty<(string, string)>(),
        ];
    }

    public static IEnumerable<(string Name, string Text)> Of(Evaluation evaluation) =>
        [
            .. Causal(evaluation.Model),
            evaluation.Model.HasWeightedValues ? Weighting : ("Values", "The plug-in value trusts the working models."),
            (
                "A fixed regime",
                "The regime is taken as given. If it was fitted to these patients, or chosen after seeing "
                    + "them, its value is flattered."
            ),
            .. SelectionWording.Assumption(evaluation.Model),
            .. Selection(evaluation.Sample),
        ];

    public static IEnumerable<(string Name, string Text)> Of(RegimeComparison comparison) =>
        [
            .. Causal(comparison.Model),
            (
                "Means",
                "The weighted mean needs the right propensities. The AIPW mean needs either those or the right Q-functions."
            ),
            (
                "Fixed regimes",
                "The regimes were chosen before these outcomes were seen, and enough patients follow each for large-sample theory."
            ),
            .. Selection(comparison.Sample),
        ];

    private static (string, string) Weighting =>
        (
            "Values",
            "The weighted value needs the right propensities. The AIPW value needs either those or the right Q-functions. The plug-in "
                + "value trusts the working models."
        );

    private static IEnumerable<(string, string)> Causal(Model model)
    {
        yield return (
            "Consistency",
            "A patient's outcome is the one they would have had under the treatments they received, "
                + "whatever others received."
        );

        bool known = model.Stages.All(stage => stage.Propensity is { HasValue: true, Value: not EstimatedPropensity });
        yield return (
            "No unmeasured confounding",
            "At each decision, treatment depended only on the recorded history. "
                + (
                    known
                        ? "The probabilities of treatment were given as known: if they come from a randomised design, this holds by design."
                        : "Sequential randomisation ensures this. In observational data it cannot be checked, and nothing in this report tests it."
                )
        );

        yield return (
            "Positivity",
            "Each option that the regime may choose for a history had a positive probability of being given for it. Beyond "
                + "the data, a rule is extrapolation."
        );

        foreach ((string, string) censoring in SurvivalWording.Assumption(model))
        {
            yield return censoring;
        }

        if (model.HasDoses)
        {
            yield return (
                "Doses",
                "The effect of a dose is quadratic over its range and over the doses received. The propensity is a normal linear model with "
                    + "one variance: A-learning uses its mean and variance, and dWOLS its whole density."
            );
        }
    }

    private static IEnumerable<(string, string)> Features(Model model)
    {
        if (model.Stages.Any(stage => stage.Shared.Count > 0))
        {
            yield return ("Shared parameters", "A shared term has the same effect at every stage that shares it.");
        }

        if (model.Stages.Any(stage => stage.Flexible != FlexibleParts.None))
        {
            yield return (
                "Flexible parts",
                "There are enough patients for the learner to come close to the truth. What rests on a "
                    + "flexible Q-function has no standard error."
            );
        }

        if (model.Stages.Any(stage => stage.Start.Count > 0))
        {
            yield return (
                "Nonlinear models",
                "The solution reached from the starting values is the right one; other starting " + "values may lead to another."
            );
        }
    }

    private static IEnumerable<(string, string)> Selection(Sample sample)
    {
        if (sample.EffectivePatients.HasValue)
        {
            yield return (
                "Sampling weights",
                "Each weight is in proportion to the people whom the patient stands for, and is taken as known. The results describe that population."
            );
        }

        foreach ((string, string) imputation in ImputationWording.Assumption(sample))
        {
            yield return imputation;
        }

        if (sample.Dropped > 0)
        {
            yield return (
                "Missing values",
                $"Leaving out {Numerals.Count(sample.Dropped, "patient")} with missing values is safe if being "
                    + "complete is unrelated to the outcome, given the history. Values describe the complete patients."
            );
        }

        if (sample.Reweighted > 0)
        {
            yield return (
                "Dropout",
                "Leaving the study depended only on the recorded history, and the dropout models are right."
            );
        }
    }

    private static string Intervals(Fit fit)
    {
        string regularity =
            fit.Options.Intervals.Kind == IntervalKind.MOutOfN
                ? " The m-out-of-n bootstrap allows for later contrasts at or near zero, and tends to be conservative."
                : " Before the last stage, few patients have a later contrast at or near zero"
                    + (fit.Sample.Imputations.HasValue ? "." : "; the m-out-of-n bootstrap allows for more.");
        return $"{(fit.Sample.Clusters.HasValue ? "Clusters" : "Patients")} are independent, and there are enough of them for large-sample theory."
            + (
                fit.IsSearched() ? " A value's interval takes the rule as given."
                : fit.Stages.Count > 1 ? regularity
                : ""
            );
    }
}
