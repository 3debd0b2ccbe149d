namespace Dtr.Core;

/// <summary>A cross-fitted AIPW value.</summary>
/// <param name="Mean">The value, with its influence function.</param>
/// <param name="Following">Each patient's inverse probability weight, which is 0 unless they followed the regime that judged them.</param>
internal sealed record HeldOutValue(MeanEstimate Mean, double[] Following)
{
    /// <summary>Whether the same patients followed both regimes, so that only the working models tell their values apart.</summary>
    public bool HasFollowersOf(HeldOutValue other) =>
        Following.Select(Math.Sign).SequenceEqual(other.Following.Select(Math.Sign));
}

/// <summary>Cross-fitted values: each fold is evaluated under a regime and working models that were fitted without it.</summary>
internal sealed class CrossFitting(Solution solution, Sandwich sandwich)
{
    /// <summary>Patients times the square of the coefficients, below which refitting for every fold takes a small part of a second.</summary>
    private const double LittleWork = 2e7;

    private const int MostPatientsUnasked = 20_000;

    public Solution Solution => solution;

    public Sandwich Sandwich => sandwich;

    /// <summary>The cross-fitted AIPW value, once <see cref="AddTo"/> has found one.</summary>
    public HeldOutValue? Aipw { get; private set; }

    private Cohort Cohort => solution.Cohort;

    private FitOptions Options => solution.Induction.Options;

    private bool IsCheap =>
        solution.Induction.Estimator.Rules is { } rules ? new SearchPlan(Cohort, rules, Options).CrossFits : IsSmall;

    private bool IsSmall =>
        Cohort.Size <= MostPatientsUnasked
        && (double)Cohort.Size * sandwich.Count * sandwich.Count <= LittleWork
        && Cohort.Model.Stages.All(stage => stage.Source.Flexible == FlexibleParts.None);

    /// <summary>Adds the values when they are requested, or for a fitted regime when they are cheap. Only a request can fail.</summary>
    public RegimeValue AddTo(RegimeValue value, ICollection<Note> notes)
    {
        if (Options.CrossFit)
        {
            return solution.Nuisance.HasEveryPropensity
                ? With(value)
                : throw ProblemException.Model("Cross-fitted values need a propensity at every stage.");
        }

        // A given regime needs them only after selection, when no other AIPW value has an interval.
        bool isGiven = solution.Induction.Policy is not null;
        if ((isGiven && Cohort.Selection is null) || !value.Aipw.HasValue)
        {
            return value;
        }

        if (!isGiven && !IsCheap)
        {
            notes.Add(
                solution.Stages.Any(stage => stage.QFunctions.Count > 0 || stage.Rule is not null)
                    ? Note.Warning(
                        $"A {(solution.Stages[0].Rule is null ? "flexible" : "searched")} rule is judged here on the patients it was fitted to, which flatters it. Ask for cross-fitted values (--cross-fit).",
                        Doubt.Value
                    )
                    : Note.Info(
                        "The values are flattered, being judged on the patients that the regime was fitted to. --cross-fit removes that, but takes longer."
                    )
            );
            return value;
        }

        return Results.Catch(() => With(value)).Match(crossFitted => crossFitted, Without);

        RegimeValue Without(Problem problem)
        {
            string message = $"There is no cross-fitted value, and the others are flattered. {problem.Message}";
            notes.Add(solution.Stages[0].Rule is null ? Note.Info(message) : Note.Warning(message, Doubt.Value));
            return value;
        }
    }

    /// <summary>The AIPW values of given regimes on the same folds, by the same kind of working models; null for one that nobody followed.</summary>
    public IEnumerable<HeldOutValue?> Following(IEnumerable<IReadOnlyList<int[]>> policies)
    {
        int[] folds = Cohort.Folds(Options, 0);
        var known = new Solution?[Options.Folds];
        foreach (IReadOnlyList<int[]> policy in policies)
        {
            (double[] following, double[] aipw) = HeldOut(folds, fold =>
                known[fold] = known[fold] is { } last
                    ? (last.Induction with { Policy = policy }).SolveAgain(last)
                    : FitWithout(fold, folds, policy)
            );
            yield return Vectors.Dot(following, solution.Nuisance.Weights) > 0
                ? new(sandwich.Mean(aipw, [], following), following)
                : null;
        }
    }

    /// <summary>Each patient's inverse probability weight and AIPW term, from the solution without their fold.</summary>
    private (double[] Following, double[] Aipw) HeldOut(int[] folds, Func<int, Solution> solveWithout)
    {
        (double[] following, double[] aipw) = (new double[Cohort.Size], new double[Cohort.Size]);
        for (int fold = 0; fold < Options.Folds; fold++)
        {
            var terms = new Augmentation(solveWithout(fold));
            foreach (int row in Enumerable.Range(0, Cohort.Size).Where(row => folds[row] == fold))
            {
                (following[row], aipw[row]) = (terms.Followers.Weights[row], terms.Terms[row]);
            }
        }

        if (!double.IsFinite(following.Total() + aipw.Total()))
        {
            throw ProblemException.Estimation(
                FailureCause.Separation,
                "Cross-fitting gave some held-out patient a propensity of 0. Use fewer propensity terms, or more folds."
            );
        }

        return (following, aipw);
    }

    private RegimeValue With(RegimeValue value)
    {
        int[] folds = Cohort.Folds(Options, 0);
        (double[] following, double[] aipw) = HeldOut(folds, fold => FitWithout(fold, folds, solution.Induction.Policy));
        Aipw = new HeldOutValue(sandwich.Mean(aipw, [], following), following);
        (double mean, double[] deviations) = Followers.Normalise(following, solution.Nuisance);
        return value with
        {
            CrossFittedIpw = sandwich.Bounded(sandwich.Mean(following.Times(Cohort.Outcome), [], following)),
            CrossFittedWeighted = double.IsFinite(mean)
                ? sandwich.Bounded(sandwich.Mean(deviations, [], following) with { Value = mean })
                : Maybe.None<Estimate>(),
            CrossFittedAipw = sandwich.Bounded(Aipw.Mean),
            Gain = sandwich.Bounded(sandwich.Mean(aipw.Minus(Cohort.Outcome), [], following)),
        };
    }

    private Solution FitWithout(int fold, int[] folds, IReadOnlyList<int[]>? policy)
    {
        try
        {
            Subsample training = SamplingDesign.Outside(fold, folds);
            Cohort selected = Selecting.As(solution.Induction).Narrow(Cohort, training);
            Nuisance nuisance = Nuisance.Weigh(selected, training).WithPropensities(Options);
            return (solution.Induction with { Nuisance = nuisance, Policy = policy }).Solve();
        }
        catch (ProblemException failure)
        {
            string cause = Subgroups.Blame(Cohort, "fit to the other folds") is { Length: > 0 } thin
                ? thin.TrimEnd()
                : failure.Message;
            throw new ProblemException(
                failure.Problem with
                {
                    Message = $"Cross-fitting without fold {fold + 1} of {Options.Folds}: {cause}",
                }
            );
        }
    }
}
