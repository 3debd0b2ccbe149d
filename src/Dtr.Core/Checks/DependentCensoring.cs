using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>
/// Tests the restricted mean's censoring model where it is used, which is before the horizon: against what is known at the start, over
/// that whole time and over its earlier and later parts.
/// </summary>
internal sealed class DependentCensoring
{
    /// <summary>The significance level, which Bonferroni's correction shares among the tests.</summary>
    private const double FalseAlarm = 1e-3;

    private const int FewestCensored = 10;

    /// <summary>Beyond this many columns, testing each would take longer than the fit.</summary>
    private const int MostColumns = 100;

    /// <summary>A column with at most so many levels is better modelled by strata, which assume nothing of its effect over time.</summary>
    private const int MostStrata = 4;

    private readonly Cohort cohort;
    private readonly Cox fitted;
    private readonly int[][] windows;

    private DependentCensoring(Cohort cohort, Cox fitted)
    {
        (this.cohort, this.fitted) = (cohort, fitted);
        FollowUp followUp = cohort.FollowUp!;
        double middle = followUp.Time.Where((_, row) => followUp.Uncensored[row] == 0).Median();
        windows = [followUp.CensoringRiskSets.FacedBefore(middle), followUp.CensoringRiskSets.FacedBefore(followUp.Horizon)];
    }

    private Survival Written => cohort.Model.Source.Survival.Value;

    public static IEnumerable<Note> Run(Nuisance nuisance) =>
        nuisance.Cohort is { FollowUp.Censored: >= FewestCensored, Stages: [{ Stage.Number: 1 } first, ..] } cohort
        && !first.Active.Contains(0)
            ? new DependentCensoring(cohort, ((HazardCensoring)nuisance.Censoring.Overall!).Cox).Findings(first)
            : [];

    private IEnumerable<Note> Findings(StageData first)
    {
        BoundSurvival survival = cohort.Model.Survival!;
        HashSet<string> read = [.. survival.CensoringInputs.SelectMany(input => input.Tree.ColumnNames())];
        List<Candidate> modelled = [.. Columns([survival.Censoring ?? Formula.None], skipped: []).Take(MostColumns)];
        List<Candidate> others = [.. Treatments(first, read).Concat(Columns(first.Stage.Formulas, read)).Take(MostColumns)];
        double critical = Wald.CriticalValue(1 - (FalseAlarm / (3 * Math.Max(1, modelled.Count + others.Count))));

        List<Candidate> Failing(List<Candidate> candidates) =>
            [.. candidates.Where(each => Score(each.Values) > critical).DistinctBy(each => each.Term)];

        if (Failing(modelled) is { Count: > 0 } misfits)
        {
            yield return OnMisfit(misfits);
        }

        if (Failing(others) is { Count: > 0 } omitted)
        {
            yield return OnOmission(omitted);
        }
    }

    private Note OnOmission(List<Candidate> omitted)
    {
        string formula =
            Written.Censoring.Select(given => $"{given.Trim()} + ").Or("~ ")
            + string.Join(" + ", omitted.Select(each => each.Advised));
        bool needsLimit = !Written.CoxToHorizon && omitted.Exists(each => !each.HasFewLevels);
        return Note.Warning(
            $"Censoring depends on {Listing.Of(omitted.Select(each => each.Term))}, which "
                + $"{(Written.Censoring.HasValue ? "its model lacks" : "Kaplan-Meier weights ignore")}. That biases the rules and the values. "
                + $"In survival, write censoring = {Deparser.Text(formula)}{(needsLimit ? " and cox_to_horizon = true" : "")}.",
            Doubt.Rule
        );
    }

    private Note OnMisfit(List<Candidate> misfits)
    {
        string remedy =
            misfits.Find(each => each.HasFewLevels) is { } grouping
                ? $"In censoring, write {grouping.Advised} in place of {grouping.Term}."
            : Written.CoxToHorizon ? "In censoring, add strata() of two or three groups of it, as in strata(age > 65)."
            : "In survival, write cox_to_horizon = true, which keeps the end of the study out of the model.";
        return Note.Warning(
            $"The Cox model does not fit the censoring before the horizon, since the effect of {Listing.Of(misfits.Select(each => each.Term))} "
                + $"changes over time. That biases the rules and the values. {remedy}",
            Doubt.Rule
        );
    }

    /// <summary>The largest of the three score statistics, each with a variance that allows for weights and clusters, and errs on the large side.</summary>
    private double Score(double[] values)
    {
        double[][] scores = [.. fitted.ScoresOf(new Regressor(values, values.Average()), windows).Select(cohort.Sampling.Totals)];

        // A column that is constant within the strata has scores of rounding error alone.
        double noise = 1e-8 * (values.Max() - values.Min());
        return scores
            .Append(scores[1].Minus(scores[0]))
            .Max(own => Vectors.Norm(own) > noise ? Math.Abs(own.Total()) / Vectors.Norm(own) : 0);
    }

    private static IEnumerable<Candidate> Treatments(StageData first, HashSet<string> skipped)
    {
        BoundStage stage = first.Stage;
        return skipped.Contains(stage.Treatment.Name)
            ? []
            : first
                .Treatment.Received.Skip(1)
                .Take(Math.Max(1, stage.Arms.Count - 1))
                .Select(arm => new Candidate(Deparser.Name(stage.Treatment.Name), arm, HasFewLevels: stage.Dose is null));
    }

    /// <summary>The columns of some formulas' plain terms.</summary>
    private IEnumerable<Candidate> Columns(IEnumerable<Formula> formulas, HashSet<string> skipped)
    {
        var reader = new FormulaReader(cohort.Reader, cohort.Complete);
        IEnumerable<(string Name, FormulaVariable Variable, double[] Values)> columns =
            from formula in formulas
            from column in formula.Coding.Terms.Zip(reader.Terms(formula).Columns)
            where column.First.Parts.Count == 1
            let variable = formula.Variables[column.First.Parts[0].Variable]
            where !variable.Source.Tree.ColumnNames().Any(skipped.Contains)
            select (column.First.Name, variable, column.Second.Values);
        return columns
            .DistinctBy(each => each.Name)
            .Select(each =>
                reader.Values(each.Variable.Source.Tree).Distinct().Skip(MostStrata).Any() || each.Variable.HasSummary
                    ? new Candidate(NeededTerms.Spelt(each.Variable), each.Values, HasFewLevels: false)
                    : new Candidate(each.Variable.Source.Text, each.Values, HasFewLevels: true)
            );
    }

    private sealed record Candidate(string Term, double[] Values, bool HasFewLevels)
    {
        public string Advised => HasFewLevels ? $"strata({Term})" : Term;
    }
}
