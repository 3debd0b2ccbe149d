namespace Dtr.Core;

/// <summary>Looks for what is known at the start and predicts censoring, but is not in the restricted mean's model for it.</summary>
internal static class DependentCensoring
{
    /// <summary>The significance level, which Bonferroni's correction shares among the columns.</summary>
    private const double FalseAlarm = 1e-3;

    private const int FewestCensored = 10;

    /// <summary>Beyond this many columns, testing each would take longer than the fit.</summary>
    private const int MostColumns = 100;

    public static IEnumerable<Note> Run(Nuisance nuisance)
    {
        Cohort cohort = nuisance.Cohort;
        if (
            cohort.FollowUp!.Censored < FewestCensored
            || cohort.Stages is not [{ Stage.Number: 1 } first, ..]
            || first.Active.Contains(0)
        )
        {
            yield break;
        }

        Formula? given = cohort.Model.Survival!.Censoring;
        HashSet<string> modelled = [.. (given?.Expressions ?? []).SelectMany(input => input.Tree.ColumnNames())];
        List<(string Term, double[] Values)> candidates = [.. Candidates(cohort, first, modelled).Take(MostColumns)];
        double critical = Wald.CriticalValue(1 - (FalseAlarm / Math.Max(1, candidates.Count)));
        Cox fitted = ((HazardCensoring)nuisance.Censoring.Overall!).Cox;
        List<string> terms =
        [
            .. candidates.Where(each => Math.Abs(Score(each.Values)) > critical).Select(each => each.Term).Distinct(),
        ];
        if (terms.Count > 0)
        {
            string start = given is null ? "~ " : $"{cohort.Model.Source.Survival.Value.Censoring.Value.Trim()} + ";
            yield return Note.Warning(
                $"Censoring depends on {Listing.Of(terms)}, which {(given is null ? "Kaplan-Meier weights ignore" : "the Cox model lacks")}. That biases "
                    + $"the rules and the values. In survival, write censoring = {Deparser.Text(start + string.Join(" + ", terms))}.",
                Doubt.Rule
            );
        }

        // The score test of one more term, with a variance that allows for weights and clusters, and errs on the large side.
        double Score(double[] values)
        {
            double[] scores = cohort.Sampling.Totals(fitted.ScoresOf(new Regressor(values, values.Average())));
            return scores.Total() / Vectors.Norm(scores);
        }
    }

    /// <summary>The first treatment, and each plain column of the first stage's formulas.</summary>
    private static IEnumerable<(string, double[])> Candidates(Cohort cohort, StageData first, HashSet<string> modelled)
    {
        BoundStage stage = first.Stage;
        string name = Deparser.Name(stage.Treatment.Name);
        string treatment = stage.Arms.Count > 2 && stage.Treatment.Kind == ColumnKind.Number ? $"factor({name})" : name;
        IEnumerable<double[]> received = modelled.Contains(stage.Treatment.Name)
            ? []
            : first.Treatment.Received.Skip(1).Take(Math.Max(1, stage.Arms.Count - 1));
        var reader = new FormulaReader(cohort.Reader, first.Active);
        IEnumerable<(string Label, double[] Values, string Name)> covariates =
            from formula in stage.Formulas
            from column in formula.Coding.Terms.Zip(reader.Terms(formula).Columns)
            where column.First.Parts.Count == 1
            let variable = formula.Variables[column.First.Parts[0].Variable]
            where !variable.Source.Tree.ColumnNames().Any(modelled.Contains)
            select (NeededTerms.Spelt(variable), column.Second.Values, column.First.Name);
        return received
            .Select(arm => (treatment, arm))
            .Concat(covariates.DistinctBy(each => each.Name).Select(each => (each.Label, each.Values)));
    }
}
