namespace Dtr.Core;

/// <summary>The standard errors and intervals of a solution's stage coefficients, of whichever kind its options ask for.</summary>
internal sealed class Uncertainty
{
    private readonly Solution solution;
    private readonly Lazy<double?[]> shares;

    public Uncertainty(Solution solution, IResampler resampler, bool isPooled = false)
    {
        this.solution = solution;
        Sandwich = new Sandwich(solution, isPooled);
        shares = new(() => NonRegularity.Shares(solution, Sandwich));
        Bootstraps =
            solution.Induction.Options.Intervals.Kind == IntervalKind.Sandwich
                ? null
                : Bootstrap.Run(solution, Shares, resampler);
    }

    public Sandwich Sandwich { get; }

    public double?[] Shares => shares.Value;

    public StageBootstrap[]? Bootstraps { get; }

    /// <summary>All of a stage's coefficients, in the working model's order.</summary>
    public Estimate[] Estimates(int stage)
    {
        IEnumerable<Estimate> estimates = Sandwich.Covers(stage)
            ? Sandwich.Coefficients(stage)
            : solution.Stages[stage].Estimates.Select(Wald.Point);
        return
        [
            .. estimates.Select(
                (wald, term) =>
                {
                    return Bootstraps?[stage].Coefficients[term] is var (interval, pValue)
                        ? wald with
                        {
                            Interval = interval,
                            PValue = pValue,
                        }
                        : wald;
                }
            ),
        ];
    }
}
