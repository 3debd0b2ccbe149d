namespace Dtr.Core;

/// <summary>Looks for terms without which a method's estimates are biased however many patients there are, and says how to add them.</summary>
internal static class TermChecks
{
    /// <summary>The terms needed grow with each stage, so the search ends once it has more to say than is read.</summary>
    private const int MostStages = 5;

    /// <summary>Q-learning sees an earlier effect, and adjusts for a confounder, only through the terms of its regressions.</summary>
    /// <param name="cohort">The patients.</param>
    /// <param name="predictsTreatment">Whether a stage's propensity term, by name, plainly predicts its treatment.</param>
    public static IEnumerable<Note> OfQLearning(Cohort cohort, Func<BoundStage, string, bool> predictsTreatment)
    {
        IEnumerable<(BoundStage, string)> findings =
            from stage in cohort.Stages
            let finding = HasFormulas(stage.Stage)
                ? LackingTerms(cohort, stage, predictsTreatment)
                : LackingColumns(cohort, stage.Stage)
            where finding is not null
            select (stage.Stage, finding);
        return StageFindings.Warn(
            findings.Take(MostStages),
            "Q-learning needs in main the contrast's terms, what predicts treatment, and each earlier treatment times what its effect depends on. "
                + "Without them a rule can be reversed. A-learning (--method a) needs only a right propensity.",
            Doubt.Rule
        );
    }

    /// <summary>What dWOLS needs in main for a right propensity to be enough, and cannot add itself.</summary>
    public static IEnumerable<Note> OfDwols(Solution solution)
    {
        IEnumerable<(BoundStage, string)> nonlinear =
            from stage in solution.Stages
            where stage.Data.Stage.Nonlinear is not null && !MainSpansContrast(stage)
            select (stage.Data.Stage, "main cannot take the shape of the contrast.");
        string restricted = StageFindings.Join(
            from stage in solution.Cohort.Stages
            where stage.Arms > 2 && HasFormulas(stage.Stage)
            let needs = new NeededTerms(solution.Cohort, stage)
            let lacking = needs.Lacking(needs.OfFeasibility())
            where lacking is not null
            select (stage.Stage, $"main lacks {Listing.Of(lacking.Value.Terms)}.")
        );
        return
        [
            .. StageFindings.Warn(
                nonlinear,
                "dWOLS is then biased unless main is right, whatever the propensity. Add the contrast's terms to main, or use --method a.",
                Doubt.Rule
            ),
            .. restricted.Length == 0
                ? Array.Empty<Note>()
                :
                [
                    Note.Info(
                        $"{restricted} Where an option is restricted, dWOLS is doubly robust only with those; A-learning is without them."
                    ),
                ],
        ];
    }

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

    /// <summary>A learner or an expression makes its own products, so it is enough that it reads the columns.</summary>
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
        (StageData data, Surface fitted) = (stage.Data, stage.Surface);
        Design main = fitted.Gradient(Loading.Of(data.Active, data.Arms, _ => data.Zeros));
        IEnumerable<Design> contrasts = Enumerable
            .Range(1, data.Arms - 1)
            .Select(own => fitted.Gradient(Loading.Of(data.Zeros, data.Arms, arm => arm == own ? data.Active : data.Zeros)));
        return !ColumnSpan.Extends(main, Design.Join(data.Size, contrasts), data.Active).Contains(true);
    }
}
