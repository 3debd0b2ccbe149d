namespace Dtr.Core;

/// <summary>What one imputed data set gave.</summary>
internal sealed record SetFit(
    Valuation Valuation,
    ValueList<StageFit> Stages,
    RegimeValue Value,
    ValueList<Coefficient> CoxModel
);

/// <summary>Writes the fits of imputed data sets up as one <see cref="Fit"/>, whose regime is that of the pooled coefficients.</summary>
internal sealed class PooledFitBuilder(ImputedCohorts imputed, IReadOnlyList<SetFit> sets, List<Note> notes)
{
    private readonly PooledSolution pooled = new(imputed, [.. sets.Select(set => set.Valuation)]);
    private readonly PooledCounts counts = new(imputed.Count);

    public Analysis Build(Model model, FitOptions options)
    {
        StageFit[] unworded = [.. imputed.Stack.Model.Stages.Select(stage => Stage(stage, options.TreeDepth))];
        Regime regime = RegimeBuilder.Pooled(pooled.Stacked, pooled.Covariances, AdvantageDegrees(unworded), imputed);
        ValueList<StageFit> stages = [.. unworded.Zip(regime.Rules, (stage, rule) => stage with { Rule = rule.Words })];
        RegimeValue value = pooled.Values.Value([.. sets.Select(set => set.Value)]);
        var fit = new Fit(model, options, imputed.Sample, stages, value, regime)
        {
            Censoring = Pool(
                [.. sets],
                set => set.CoxModel,
                _ => pooled.CompleteDegrees(cohort => cohort.Complete, sets[0].CoxModel.Count)
            ),
            Covariance = CoefficientCovariance.Pool([.. sets.Select(set => (set.Valuation, set.Stages))]),
            Codebook = imputed.Stack.Codebook,
            Notes = Note.Ranked([
                .. notes,
                .. ImputationChecks.OnInteractions(imputed),
                .. FitChecks.OnPooledFit(stages, imputed.Count),
            ]),
        };
        return new Analysis(fit, new(() => Diagnostics(regime)));
    }

    /// <summary>A regime has one t distribution for all its advantages, so it takes the widest of its coefficients'.</summary>
    private static double? AdvantageDegrees(StageFit[] stages)
    {
        // Where every parameter of a whole Q-function is also in its treatment-free part, all are listed under main.
        Estimate[] estimates =
        [
            .. stages
                .SelectMany(stage => stage.Contrast.Count > 0 ? stage.Contrast.Concat(stage.Curvature) : stage.Main)
                .Select(row => row.Estimate),
        ];
        return estimates.Length > 0 && estimates.All(estimate => estimate.Interval.HasValue)
            ? estimates.Min(estimate => estimate.Pooling.Value.DegreesOfFreedom)
            : null;
    }

    private StageFit Stage(BoundStage stage, int treeDepth)
    {
        StageFit[] own = [.. sets.Select(set => set.Stages[stage.Number - 1])];
        StageFit fit = new(stage.Number, stage.Treatment.Name, stage.Labels)
        {
            Dropout = Dropout(stage, own, each => each.Dropout, DropoutGroup.Eligible),
            DropoutBeforeTreatment = Dropout(stage, own, each => each.DropoutBeforeTreatment, DropoutGroup.BeforeTreatment),
            DropoutIneligible = Dropout(stage, own, each => each.DropoutIneligible, DropoutGroup.Ineligible),
        };
        int index = imputed.Stack.IndexOf(stage);
        if (index < 0)
        {
            return fit with { Received = own[0].Received, Recommended = own[0].Recommended };
        }

        StageSolution solved = pooled.Stacked.Stages[index];
        double outcomeDegrees = OutcomeDegrees(index);
        double propensityDegrees = pooled.CompleteDegrees(cohort => cohort.Stages[index].Active, own[0].Propensity.Count);
        return fit with
        {
            Patients = counts.Of((int)solved.Data.Active.Total()),
            Main = Pool(own, each => each.Main, _ => outcomeDegrees),
            Contrast = Pool(own, each => each.Contrast, row => row.SharedAs.Select(SharedDegrees).Or(outcomeDegrees)),
            Propensity = Pool(own, each => each.Propensity, _ => propensityDegrees),
            Curvature = Pool(own, each => each.Curvature, _ => outcomeDegrees),
            Censoring = Pool(
                own,
                each => each.Censoring,
                _ => pooled.CompleteDegrees(cohort => cohort.Stages[index].Active, own[0].Censoring.Count)
            ),
            Censored = own[0].Censored.Select(_ => counts.Of(own.Sum(each => each.Censored.Value))),
            Dose = DoseSummary.Of(solved).Select(dose => dose with { ResidualDeviation = MeanDeviation(own) }),
            Received = counts.Of(FitBuilder.Counts(stage, solved.Data.Treatment.Received)),
            Recommended = counts.Of(FitBuilder.Counts(stage, solved.Chosen)),
            Disagreement = pooled.Disagreement(index),
            NonRegularShare = own[0].NonRegularShare.Select(_ => own.Average(each => each.NonRegularShare.Value)),
            Tree = counts.Of(FitBuilder.Tree(pooled.Stacked, solved, treeDepth)),
        };
    }

    private static Maybe<double> MeanDeviation(StageFit[] own) =>
        own.All(each => each.Dose.Value.ResidualDeviation.HasValue)
            ? own.Average(each => each.Dose.Value.ResidualDeviation.Value)
            : Maybe.None<double>();

    private double OutcomeDegrees(int index) =>
        sets.Select(set => set.Valuation.Sandwich.ContrastDegrees(index)).Append(ResidualDegrees(index)).Min();

    private double ResidualDegrees(int index) =>
        pooled.CompleteDegrees(
            cohort => cohort.Stages[index].Active.Times(cohort.Uncensored),
            pooled.Stacked.Stages[index].FittedModel.Model.Count
        );

    /// <summary>The least of the stages that share a coefficient, so that it has one interval.</summary>
    private double SharedDegrees(string name) =>
        imputed
            .Stack.Stages.Index()
            .Where(stage => stage.Item.Stage.Source.Shared.Any(shared => shared.Name == name))
            .Min(stage => OutcomeDegrees(stage.Index));

    /// <summary>None where some set lacks the model, as when Q-learning goes on without a propensity that separates.</summary>
    private ValueList<Coefficient> Pool<TSet>(
        TSet[] own,
        Func<TSet, ValueList<Coefficient>> part,
        Func<Coefficient, double> completeDegrees
    )
    {
        if (own.Any(set => part(set).Count == 0))
        {
            return [];
        }

        return [.. part(own[0]).Select(Pooled)];

        Coefficient Pooled(Coefficient first, int row)
        {
            Estimate[] estimates = [.. own.Select(set => part(set)[row].Estimate)];
            return first with { Estimate = RubinsRules.Pool(estimates, completeDegrees(first), pooled.Level) };
        }
    }

    private ValueList<Coefficient> Dropout(
        BoundStage stage,
        StageFit[] own,
        Func<StageFit, ValueList<Coefficient>> part,
        DropoutGroup group
    )
    {
        List<DropoutGroup> Groups(Cohort cohort) => [.. Models(cohort).Select(dropout => dropout.Model.Group)];
        IEnumerable<DropoutData> Models(Cohort cohort) => cohort.Dropouts.Where(dropout => dropout.Stage.Number == stage.Number);

        List<DropoutGroup> groups = Groups(imputed.Stack);
        if (imputed.Cohorts.Any(cohort => !Groups(cohort).SequenceEqual(groups)))
        {
            notes.Add(
                Note.Info($"{stage.Title}: The imputations need different dropout models, whose coefficients are not pooled.")
            );
            return [];
        }

        if (part(own[0]).Count == 0)
        {
            return [];
        }

        // Where nobody left after the treatment, the model for leaving before it stands as the stage's only one.
        DropoutGroup shown = groups.Contains(group) ? group : DropoutGroup.BeforeTreatment;
        double[] AtRisk(Cohort cohort) => Models(cohort).First(dropout => dropout.Model.Group == shown).AtRisk;
        double degrees = pooled.CompleteDegrees(AtRisk, part(own[0]).Count);
        return Pool(own, part, _ => degrees);
    }

    /// <summary>The comparisons are pooled. What is plotted for each patient is from the first set, under the pooled regime.</summary>
    private Diagnostics Diagnostics(Regime regime)
    {
        List<Note> remarks = [];
        ValueList<Comparison>[] comparisons = imputed.Each(remarks, (set, own) =>
            DiagnosticsBuilder.Comparisons(sets[set].Valuation, own)
        );
        var first = new DiagnosticsBuilder(sets[0].Valuation.OutcomeModels, regime) { Pooled = pooled.Stacked };
        return new Diagnostics(first.Stages(), pooled.Values.Comparisons(comparisons))
        {
            ComparisonNotes = [.. remarks],
            Curves = first.SurvivalCurves(sets[0].Valuation),
        };
    }
}
