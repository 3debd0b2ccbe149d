namespace Dtr.Core;

/// <summary>A cross-fitted AIPW value.</summary>
/// <param name="Mean">The value, with its influence function.</param>
/// <param name="Following">Each patient's inverse probability weight, which is 0 unless they followed the regime that judged them.</param>
/// <param name="Arms">For each stage, the arm that this regime gave each patient.</param>
internal sealed record HeldOutValue(MeanEstimate Mean, double[] Following, int[][] Arms)
{
    /// <summary>Whether both regimes gave every patient the same arms, so that neither can be the better.</summary>
    public bool TreatsAs(HeldOutValue other) => Arms.Zip(other.Arms).All(stage => stage.First.SequenceEqual(stage.Second));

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

    /// <summary>The share of a value's variance above which one patient is said to decide it.</summary>
    private const double DominantShare = 0.8;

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
                ? With(value, notes)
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

        return Results.Catch(() => With(value, notes)).Match(crossFitted => crossFitted, Without);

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
            (double[] following, double[] aipw, int[][] arms) = HeldOut(folds, fold =>
                known[fold] = known[fold] is { } last
                    ? (last.Induction with { Policy = policy }).SolveAgain(last)
                    : FitWithout(fold, folds, policy)
            );
            yield return Vectors.Dot(following, solution.Nuisance.Weights) > 0
                ? new(sandwich.Mean(aipw, [], following), following, arms)
                : null;
        }
    }

    /// <summary>Each patient's inverse probability weight, AIPW term and arms, from the solution without their fold.</summary>
    private (double[] Following, double[] Aipw, int[][] Arms) HeldOut(int[] folds, Func<int, Solution> solveWithout)
    {
        (double[] following, double[] aipw) = (new double[Cohort.Size], new double[Cohort.Size]);
        int[][] arms = [.. Cohort.Stages.Select(_ => new int[Cohort.Size])];
        for (int fold = 0; fold < Options.Folds; fold++)
        {
            Solution without = solveWithout(fold);
            var terms = new Augmentation(without);
            foreach ((StageSolution stage, int[] heldOut) in without.Stages.Zip(arms))
            {
                int[] chosen = stage.Data.Treatment.ArmsOf(stage.Chosen);
                foreach (int row in stage.Data.Rows.Where(row => folds[row] == fold))
                {
                    heldOut[row] = chosen[row];
                }
            }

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

        return (following, aipw, arms);
    }

    /// <summary>A model that was fitted without a patient may extrapolate wildly to them, and their term then swamps the rest.</summary>
    private void WarnOfDominantPatient(double[] aipw, double mean, ICollection<Note> notes)
    {
        double[] weights = solution.Nuisance.Weights;
        double[] deviations = Vectors.Of(Cohort.Size, row => weights[row] * Math.Abs(aipw[row] - mean));
        int worst = Array.IndexOf(deviations, deviations.Max());
        bool isRounding = Cohort.Stages.Any(stage => deviations[worst] <= weights[worst] * stage.Treatment.Tie);
        if (
            !isRounding
            && weights.EffectiveSize() >= Valuation.FewFollowers
            && deviations[worst] > Math.Sqrt(DominantShare) * Vectors.Norm(deviations)
        )
        {
            notes.Add(
                Note.Warning(
                    $"One patient, in {Cohort.Table.DescribeRow(worst)}, dominates the cross-fitted AIPW value, so do not rely on it. "
                        + $"Their term is {Numerals.Rounded(aipw[worst], 3)}. Look there for an extreme covariate, outcome or weight, and correct or transform it.",
                    Doubt.Value
                )
            );
        }
    }

    private RegimeValue With(RegimeValue value, ICollection<Note> notes)
    {
        int[] folds = Cohort.Folds(Options, 0);
        (double[] following, double[] aipw, int[][] arms) = HeldOut(folds, fold =>
            FitWithout(fold, folds, solution.Induction.Policy)
        );
        Aipw = new HeldOutValue(sandwich.Mean(aipw, [], following), following, arms);
        WarnOfDominantPatient(aipw, Aipw.Mean.Value, notes);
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
