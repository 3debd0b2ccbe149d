namespace Dtr.Core;

/// <summary>One method fitted to one replicate by Core's estimators, with nothing that a simulation does not need.</summary>
internal sealed class ReplicateFit
{
    private readonly Solution solution;

    private ReplicateFit(Solution solution) => this.solution = solution;

    /// <summary>The estimates of <see cref="ScenarioCell.Coefficients"/>.</summary>
    public double[] Estimates => [.. solution.Stages.SelectMany((stage, index) => Contrast(index, stage.Estimates, absent: 0))];

    /// <summary>After <see cref="WithIntervals"/>, the resamples that gave no estimate. Stages with the same m share theirs.</summary>
    public int FailedResamples { get; private set; }

    /// <summary>A replicate's data, ready for any method. A problem's cause says how to count the failure.</summary>
    public static Cohort Prepare(ScenarioCell cell, long seed, uint replicate)
    {
        Cohort cohort = Cohort.Prepare(cell.ReplicateModel, cell.Generate(seed, replicate), []);
        foreach ((BoundStage own, BoundStage pilot) in cohort.Model.Stages.Zip(cell.Model.Stages))
        {
            if (!own.Arms.Equals(pilot.Arms))
            {
                throw ProblemException.Estimation(FailureCause.EmptyArm, $"{own.Title}: Nobody could choose one of the options.");
            }

            if (Terms(own).Except(Terms(pilot)).Any() || Terms(pilot).Except(Terms(own)).Any())
            {
                FailureCause cause =
                    Terms(own).Count() > Terms(pilot).Count() ? FailureCause.InvalidValue : FailureCause.SingularDesign;
                throw ProblemException.Estimation(cause, $"{own.Title}: A factor does not have its usual levels.");
            }
        }

        return cohort;
    }

    public static ReplicateFit Solve(Cohort cohort, FitOptions options, CancellationToken cancellation) =>
        new(options.Method.Estimator().Solve(cohort.For(options.Method), options, null, cancellation));

    /// <summary>The same estimates with standard errors and the intervals that the options ask for.</summary>
    public Estimate[] WithIntervals(IResampler resampler)
    {
        var uncertainty = new Uncertainty(solution, resampler);
        FailedResamples = (int)
            (uncertainty.Bootstraps ?? [])
                .Select(stage => stage.Summary)
                .DistinctBy(summary => summary.Size)
                .Sum(summary => summary.Failures.Sum(failure => failure.Count));
        return
        [
            .. solution.Stages.SelectMany((_, index) => Contrast(index, uncertainty.Estimates(index), absent: Wald.Point(0))),
        ];
    }

    public Regime ToRegime() => RegimeBuilder.From(solution, null);

    /// <summary>The contrast's part of a stage's coefficients, with <paramref name="absent"/> for each candidate that was not selected.</summary>
    private IEnumerable<T> Contrast<T>(int stage, T[] coefficients, T absent)
    {
        T[] own = coefficients[solution.Stages[stage].FittedModel.Model.MainCount..];
        return solution.Cohort.Selection?.AmongCandidates(stage, own, absent) ?? own;
    }

    private static IEnumerable<(int Formula, string Term)> Terms(BoundStage stage) =>
        new[] { stage.Main, stage.Contrast, stage.Curvature }.SelectMany(
            (formula, index) => formula.Coding.Terms.Select(term => (index, Key(formula, term)))
        );

    /// <summary>The levels of cut(x, 3) are named for each replicate's own breaks, so they are known by their positions.</summary>
    private static string Key(Formula formula, Term term) =>
        string.Join(
            ':',
            term.Parts.Select(part =>
                formula.Coding.Variables[part.Variable] is FactorVariable factor && !formula.Variables[part.Variable].HasSummary
                    ? $"{part.Variable} {factor.Levels[part.Column].Label(ColumnKind.Number)}"
                    : $"{part.Variable} {part.Column}"
            )
        );
}
