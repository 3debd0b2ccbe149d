namespace Dtr.Core;

/// <summary>Fits or evaluates each imputed data set as <see cref="Learning"/> does a plain one, and pools the results.</summary>
internal static class ImputedLearning
{
    public static Analysis Analyse(FitOptions options, Model model, Table data, CancellationToken cancellation)
    {
        ImputedSets tables = Split(options, model, data);
        return Learning.Noting(model, tables.Tables[0], policy: null, notes =>
        {
            ImputedCohorts imputed = Prepare(options, model, tables, notes, policy: null);
            SetFit[] sets = imputed.Each(notes, (set, own) => FitSet(options, imputed.Cohorts[set], own, cancellation));
            return new PooledFitBuilder(imputed, sets, notes).Build(model, options) with
            {
                Columns = new(() => DataAdvice.Summaries(model, tables.Tables[0])),
            };
        });
    }

    public static Evaluation Evaluate(FitOptions options, Model model, Policy policy, Table data, CancellationToken cancellation)
    {
        ImputedSets tables = Split(options, model, data);
        return Learning.Noting(model, tables.Tables[0], policy, notes =>
        {
            notes.AddRange(policy.Codebook.Compare(tables.Stack));
            ImputedCohorts imputed = Prepare(options, model, tables, notes, policy);
            (Valuation Valuation, RegimeValue Value, ValueList<Comparison> Comparisons)[] sets = imputed.Each(notes, (set, own) =>
            {
                Valuation valuation = Learning.Follow(options, imputed.Cohorts[set], policy, own, cancellation);
                own.AddRange(FitChecks.OnPositivity(valuation.OutcomeModels));
                own.AddRange(policy.OnOrigin(tables.Tables[set], imputed.Cohorts[set]));
                return (valuation, valuation.Value(own), valuation.Comparisons(own));
            });
            var pooled = new PooledSolution(imputed, [.. sets.Select(set => set.Valuation)], policy);
            return new Evaluation(model, options, imputed.Sample, pooled.Values.Value([.. sets.Select(set => set.Value)]))
            {
                Stages = [.. imputed.Stack.Model.Stages.Select(stage => Agreement(pooled, stage, policy))],
                Codebook = imputed.Stack.Codebook,
                Comparisons = pooled.Values.Comparisons([.. sets.Select(set => set.Comparisons)]),
                Curves = SurvivalCurves.Of(sets[0].Valuation),
                Notes = Note.Ranked(notes),
            };
        });
    }

    /// <summary>The model's imputed data sets. Refuses what has no standard error for Rubin's rules to pool.</summary>
    public static ImputedSets Split(FitOptions options, Model model, Table data)
    {
        Methods.Check(model, options);
        if (options.Intervals.Kind != IntervalKind.Sandwich)
        {
            throw ProblemException.Usage(
                "Bootstrap intervals do not combine with multiple imputation, since Rubin's rules pool standard errors. Use --ci sandwich."
            );
        }

        ModelRules.ForEachStage(model, stage =>
        {
            if (ModelFeature.FlexibleQ.IsWritten(model, stage))
            {
                throw ProblemException.Model(
                    "A flexible Q-function does not combine with multiple imputation, since it has no coefficients to pool. "
                        + "Use splines, or A-learning with a flexible main part."
                );
            }
        });
        return ImputedSets.Split(data, model.Imputation.Value);
    }

    private static ImputedCohorts Prepare(
        FitOptions options,
        Model model,
        ImputedSets tables,
        List<Note> notes,
        Policy? policy
    ) => Prepare(model, tables, notes, (plain, table, own) => Learning.Prepare(options, plain, table, own, policy));

    /// <summary>The sets' cohorts. A restriction that most sets do not show is an accident of the imputed values, and is not reported.</summary>
    public static ImputedCohorts Prepare(
        Model model,
        ImputedSets tables,
        List<Note> notes,
        Func<Model, Table, List<Note>, Cohort> prepare
    )
    {
        int restricted = 0;
        ImputedCohorts cohorts = ImputedCohorts.Prepare(model, tables, notes, (plain, table, own) =>
        {
            Cohort cohort = prepare(plain, table, own);
            restricted += !ReferenceEquals(table, tables.Stack) && own.Exists(ChoiceChecks.ShowsRestriction) ? 1 : 0;
            return cohort;
        });
        notes.RemoveAll(note => 2 * restricted < tables.Count && ChoiceChecks.ShowsRestriction(note));
        return cohorts;
    }

    private static SetFit FitSet(FitOptions options, Cohort cohort, List<Note> notes, CancellationToken cancellation)
    {
        // Only the pooled regime gets a tree.
        Solution solution = Learning.Start(options with { TreeDepth = 0 }, cohort, notes, cancellation).Solve();
        var uncertainty = new Uncertainty(solution, new CoreResampler(options), isPooled: true);
        var valuation = new Valuation(solution, uncertainty.Sandwich, notes);
        RegimeValue value = valuation.Value(notes);
        var builder = new FitBuilder(solution, uncertainty, notes);
        ValueList<StageFit> stages = builder.Stages();
        notes.AddRange(FitChecks.OnSolution(solution, uncertainty.Sandwich, stages));
        return new SetFit(valuation, stages, value, builder.CoxModel());
    }

    private static StageAgreement Agreement(PooledSolution pooled, BoundStage stage, Policy policy)
    {
        StageAgreement rows = Learning.Agreement(pooled.Stacked, stage, policy);
        var counts = new PooledCounts(pooled.Imputed.Count);
        int index = pooled.Imputed.Stack.IndexOf(stage);
        return new StageAgreement(
            rows.Treatment,
            counts.Of(rows.Patients),
            counts.Of(rows.Recommended),
            counts.Of(rows.Followed),
            counts.Of(rows.Tree)
        )
        {
            Dose = rows.Dose,
            Disagreement = index < 0 ? Maybe.None<double>() : pooled.Disagreement(index),
        };
    }
}
