namespace Dtr.Core;

/// <summary>Estimates and evaluates regimes. Every function is pure: the same arguments give the same result.</summary>
public static class Learning
{
    /// <summary>Estimates the best regime by backward induction.</summary>
    public static Result<Fit> Fit(FitOptions options, Model model, Table data) =>
        Results.Catch(() => Searching.WithTailoring(Analyse(options, model, data)).Fit);

    /// <summary>Estimates the value of a regime, with working models that follow it rather than the best one.</summary>
    public static Result<Evaluation> Evaluate(FitOptions options, Model model, Regime regime, Table data) =>
        Results.Catch(() => Evaluate(options, model, new SavedPolicy(regime), data, CancellationToken.None));

    /// <summary>Estimates the value of the regime that some rules make, one for each stage.</summary>
    public static Result<Evaluation> EvaluateRules(FitOptions options, Model model, IEnumerable<WrittenRule> rules, Table data) =>
        Results.Catch(() => Evaluate(options, model, new WrittenPolicy([.. rules]), data, CancellationToken.None));

    /// <summary>A fit with its diagnostics. <paramref name="resampler"/> runs any bootstrap; <see cref="CoreResampler"/> does when it is null.</summary>
    internal static Analysis Analyse(
        FitOptions options,
        Model model,
        Table data,
        IResampler? resampler = null,
        SearchWatch? watch = null,
        CancellationToken cancellation = default
    )
    {
        if (model.Imputation.HasValue)
        {
            return ImputedLearning.Analyse(options, model, data, cancellation);
        }

        return Noting(model, data, policy: null, notes =>
        {
            Methods.Check(model, options);
            Cohort cohort = Searching.Explaining(options, () => Prepare(options, model, data, notes));
            Induction induction = Start(options, cohort, notes, cancellation);
            Solution solution = Searching.Explaining(options, Searching.Watched(induction, watch).Solve);
            var uncertainty = new Uncertainty(solution, resampler ?? new CoreResampler(options));
            return new FitBuilder(solution, uncertainty, notes).Build(data) with
            {
                Columns = new(() => DataAdvice.Summaries(model, data)),
            };
        });
    }

    internal static Evaluation Evaluate(
        FitOptions options,
        Model model,
        Policy policy,
        Table data,
        CancellationToken cancellation
    )
    {
        if (options.Intervals.Kind is IntervalKind.Bootstrap or IntervalKind.MOutOfN)
        {
            throw ProblemException.Usage(
                "A given regime's value is regular, and its intervals come from the sandwich. The bootstrap is for a fit's coefficients."
            );
        }

        options = ForPlugin(options, model);
        if (model.Imputation.HasValue)
        {
            return ImputedLearning.Evaluate(options, model, policy, data, cancellation);
        }

        return Noting(model, data, policy, notes =>
        {
            Methods.Check(model, options);
            notes.AddRange(policy.Codebook.Compare(data));
            Cohort cohort = Prepare(options, model, data, notes, policy);
            Valuation valuation = Follow(options, cohort, policy, notes, cancellation);
            valuation.IsOnOrigin = policy.OnOrigin(data, cohort).Any();
            Solution solution = valuation.OutcomeModels;
            return new Evaluation(model, options, cohort.Sample, valuation.Value(notes))
            {
                Stages = [.. cohort.Model.Stages.Select(stage => Agreement(solution, stage, policy))],
                Codebook = cohort.Codebook,
                Comparisons = valuation.Comparisons(notes),
                Curves = SurvivalCurves.Of(valuation),
                Notes = Note.Ranked([.. notes, .. FitChecks.OnPositivity(solution), .. policy.OnOrigin(data, cohort)]),
            };
        });
    }

    /// <summary>Fits the working models that follow a given regime.</summary>
    internal static Valuation Follow(
        FitOptions options,
        Cohort cohort,
        Policy policy,
        List<Note> notes,
        CancellationToken cancellation
    )
    {
        Induction outcomeModels = Start(options, cohort, notes, cancellation) with
        {
            PolicyDoses = [.. cohort.Stages.Select(stage => policy.Doses(cohort, stage))],
        };
        Valuation valuation = Valuation.Of([.. cohort.Stages.Select(stage => policy.Arms(cohort, stage))], outcomeModels, notes);
        notes.AddRange(cohort.Stages.SelectMany(stage => policy.OnReading(stage.Stage)));
        if (!cohort.Model.Source.HasWeightedValues)
        {
            notes.Add(Note.Info($"The plug-in value is by {outcomeModels.Estimator.Title}, and needs its assumptions."));
            notes.AddRange(outcomeModels.Estimator.Check(cohort, valuation.OutcomeModels, predictsTreatment: (_, _) => false));
            notes.AddRange(ParabolaCheck.Run(valuation.OutcomeModels));
        }

        return valuation;
    }

    /// <summary>Where the plug-in value is the only one, A-learning stands in for the default if it can: Q-learning's needs every main to be right.</summary>
    private static FitOptions ForPlugin(FitOptions options, Model model)
    {
        FitOptions robust = options with { Method = Method.ALearning };
        bool Suits()
        {
            Methods.Check(model, robust);
            return !model.Stages.Any(stage => stage.Variance.HasValue);
        }

        return
            !model.HasWeightedValues
            && options.Method == Method.QLearning
            && Results.Catch(Suits).Match(suits => suits, _ => false)
            ? robust
            : options;
    }

    /// <summary>Runs some work with a list for its notes. If it fails, the warnings so far join the message, since they often explain why.</summary>
    internal static T Noting<T>(Model model, Table data, IRuleInputs? policy, Func<List<Note>, T> work)
    {
        // A table that was built from columns has not been through a reader's checks.
        List<Note> notes =
        [
            .. data.Notes.Where(note => !model.Cluster.HasValue || !RepeatedPatients.IsAbout(note, model.Cluster.Value)),
            .. RepeatedPatients.OnStackedImputations(data) is { } stacked ? [stacked] : Array.Empty<Note>(),
        ];
        try
        {
            return work(notes);
        }
        catch (ProblemException failure) when (failure.Problem.Kind is not (ProblemKind.Usage or ProblemKind.Environment))
        {
            IEnumerable<string> hints = data
                .Notes.Union(notes.Where(note => note.Level == NoteLevel.Warning))
                .Concat(DataAdvice.OnDrops(model, data, policy))
                .Select(note => $"\n{(note.Level == NoteLevel.Warning ? "Warning" : "Note")}: {note.Message}");
            throw new ProblemException(failure.Problem with { Message = failure.Message + string.Concat(hints) });
        }
    }

    internal static Cohort Prepare(FitOptions options, Model model, Table data, List<Note> notes, IRuleInputs? policy = null)
    {
        Cohort cohort = Cohort.Prepare(model, data, notes, policy, Inspect).For(options.Method, notes);
        notes.AddRange([.. SamplingChecks.Run(cohort, options.Intervals), .. DoseModelChecks.OnStrayDoses(cohort)]);
        return cohort;

        void Inspect(BoundModel bound, Screening screening, Table used) =>
            notes.AddRange([
                .. CensoredOutcomeCheck.Run(bound, used, data),
                .. ChoiceChecks.Run(bound, screening, used, data),
                .. AttritionCheck.Run(bound, screening, used),
                .. SurvivalChecks.OnStagesReached(bound, screening, used),
            ]);
    }

    /// <summary>Fits the dropout and propensity models, ready for backward induction.</summary>
    internal static Induction Start(FitOptions options, Cohort cohort, List<Note> notes, CancellationToken cancellation)
    {
        Estimator estimator = options.Method.Estimator();
        Nuisance nuisance = Nuisance.Weigh(new Selecting(estimator, options, cancellation).Narrow(cohort));
        try
        {
            nuisance = nuisance.WithPropensities(options);
        }
        catch (ProblemException failure)
            when (!estimator.UsesPropensity && !options.CrossFit && failure.Problem.Kind == ProblemKind.Estimation)
        {
            notes.Add(
                Note.Warning(
                    $"{failure.Message} {estimator.Title} does not need it, but there is no weighted or AIPW value.",
                    Doubt.Evidence
                )
            );
        }

        return new Induction(nuisance, estimator, options, cancellation);
    }

    internal static StageAgreement Agreement(Solution solution, BoundStage stage, Policy policy)
    {
        if (solution.Stages.FirstOrDefault(solved => solved.Data.Stage.Number == stage.Number) is not { Data: var data } solved)
        {
            return new StageAgreement(stage.Treatment.Name, 0, FitBuilder.Counts(stage, []), 0, default);
        }

        if (DoseSummary.Of(solved) is { HasValue: true } dose)
        {
            return new StageAgreement(stage.Treatment.Name, (int)data.Active.Total(), [], 0, default) { Dose = dose };
        }

        int depth = solution.Induction.Options.TreeDepth;
        return new StageAgreement(
            stage.Treatment.Name,
            (int)data.Active.Total(),
            FitBuilder.Counts(stage, solved.Chosen),
            (int)solved.Chosen.Zip(data.Treatment.Received, (chosen, received) => Vectors.Dot(chosen, received)).Sum(),
            depth == 0
                ? Maybe.None<TreeSummary>()
                : new TreeGrower(solution.Nuisance, solved, policy.Contrasts(solution.Cohort, solved), stage.RuleInputs).Grow(
                    depth
                )
        );
    }
}
