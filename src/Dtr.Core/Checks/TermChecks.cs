namespace Dtr.Core;

/// <summary>Looks for terms without which a method's estimates are biased however many patients there are, and says how to add them.</summary>
internal static class TermChecks
{
    /// <summary>The search stops after this many stages with a finding: each costs more than the last, and a warning spells out only the first few.</summary>
    private const int MostStages = 5;

    /// <summary>What each Q-function lacks of its contrast's terms, of the earlier effects, and of the confounders.</summary>
    public static IEnumerable<(BoundStage, string)> LackingInQFunctions(
        Cohort cohort,
        Func<BoundStage, string, bool> predictsTreatment
    ) =>
        (
            cohort.Selection is { } selection
                ? new OfferedTerms(cohort, selection.Candidates, predictsTreatment).Lacking()
                : from stage in cohort.Stages
                  let finding = HasFormulas(stage.Stage)
                      ? LackingTerms(cohort, stage, predictsTreatment)
                      : LackingColumns(cohort, stage.Stage)
                  where finding is not null
                  select (stage.Stage, finding)
        ).Take(MostStages);

    /// <summary>The nonlinear stages whose contrast is outside the span of main, which dWOLS needs it in to be doubly robust.</summary>
    public static IEnumerable<(BoundStage, string)> UnspannedContrasts(IEnumerable<StageSolution> stages) =>
        from stage in stages
        where stage.Data.Stage.Nonlinear is not null && !MainSpansContrast(stage)
        select (stage.Data.Stage, "main cannot take the shape of the contrast.");

    /// <summary>The stages whose main lacks the contrast's terms among the patients to whom a restricted option is open.</summary>
    public static IEnumerable<(BoundStage, string)> LackingForFeasibility(Cohort cohort) =>
        from stage in cohort.Stages
        where stage.Stage.Arms.Count > 2 && HasFormulas(stage.Stage)
        let needs = new NeededTerms(cohort, stage)
        let lacking = needs.Lacking(needs.OfFeasibility())
        where lacking is not null
        select (stage.Stage, $"main lacks {Listing.Of(lacking.Value.Terms)}.");

    private static bool HasFormulas(BoundStage stage) =>
        stage.Nonlinear is null && !stage.Source.Flexible.HasFlag(FlexibleParts.QFunction);

    private static string? LackingTerms(Cohort cohort, StageData stage, Func<BoundStage, string, bool> predictsTreatment)
    {
        var needs = new NeededTerms(cohort, stage);
        return
            needs.Lacking([.. needs.OfContrast(), .. needs.OfEarlierEffects(), .. needs.OfConfounders(predictsTreatment)])
                is var (terms, main)
            ? $"main lacks {Listing.Of(terms)}. Write main = {Deparser.Text(main)}."
            : null;
    }

    /// <summary>A learner or a nonlinear Q-function has no terms to compare, so it need only read each earlier treatment and what its rule reads.</summary>
    private static string? LackingColumns(Cohort cohort, BoundStage stage)
    {
        List<string> lacking =
        [
            .. cohort
                .Stages.Select(data => data.Stage)
                .TakeWhile(earlier => earlier.Number < stage.Number)
                .SelectMany(earlier =>
                    earlier.RuleExpressions.SelectMany(input => input.Tree.ColumnNames()).Prepend(earlier.Treatment.Name)
                )
                .Except(stage.QInputs.SelectMany(input => input.Tree.ColumnNames())),
        ];
        return lacking.Count == 0 ? null : $"The Q-function does not read {Listing.Of(lacking)}. Add that to it.";
    }

    private static bool MainSpansContrast(StageSolution stage)
    {
        (StageData data, FittedModel fitted) = (stage.Data, stage.FittedModel);
        Design main = fitted.PredictorDerivative(Multipliers.Of(data.Active, data.Arms, _ => data.Treatment.Zeros));
        IEnumerable<Design> contrasts = Enumerable
            .Range(1, data.Arms - 1)
            .Select(own =>
                fitted.PredictorDerivative(
                    Multipliers.Of(data.Treatment.Zeros, data.Arms, arm => arm == own ? data.Active : data.Treatment.Zeros)
                )
            );
        return !ColumnSpan.Extends(main, Design.Join(data.Size, contrasts), data.Active).Contains(true);
    }
}
