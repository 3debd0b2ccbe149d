using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Judges a <see cref="BestRegimeAim"/>.</summary>
internal sealed class BestRegimeCriterion : Criterion
{
    /// <summary>Estimates within this share of each other are tied, and a tie with an inferior regime is no success.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Each replicate has draws of its own for the set's quantiles, so their error averages out and few are needed.</summary>
    private const int QuantileDraws = 500;

    private readonly PowerOptions options;
    private readonly BestRegimeAim aim;
    private readonly bool[] isInferior;
    private readonly double direction;

    public BestRegimeCriterion(ScenarioCell cell, PowerOptions options, BestRegimeAim aim, CancellationToken cancellation)
        : base(cell, options, EmbeddedMeans.Method)
    {
        (this.options, this.aim, direction) = (options, aim, cell.Model.Direction);
        Job = Job with { Regimes = [.. EmbeddedMeans.RegimesOf(cell)] };
        Regimes = new TrueMeans(cell, Job.Regimes, aim.Margin, cancellation).Regimes;
        isInferior = [.. Regimes.Select(regime => regime.IsInferior)];
    }

    public override ValueList<TrueRegime> Regimes { get; }

    /// <summary>With no inferior regime there is no wrong choice, and so nothing for patients to buy.</summary>
    public override bool HasNoEffect => !isInferior.Contains(true);

    public override string Success =>
        (aim.WholeSet, aim.Margin) switch
        {
            (false, 0) => "the embedded regime with the best weighted mean is truly a best one",
            (false, _) => $"the embedded regime with the best weighted mean is truly less than {Margin} from the best",
            (true, 0) => $"{Set} holds no regime that is truly worse than the best",
            _ => $"{Set} holds no regime that is truly {Margin} or more from the best",
        };

    public override IEnumerable<Note> Notes =>
        from regime in Regimes
        where regime.IsBorderline
        let name = EmbeddedMeans.Name(regime.Sequence)
        select Note.Info(
            regime.IsInferior
                ? $"The shortfall of {name} cannot be told from the margin, so it counts as inferior."
                : $"The true mean of {name} cannot be told from the best, so it does not count as inferior."
        );

    private string Margin => Numerals.Exact(aim.Margin);

    private string Set =>
        $"the {Numerals.Rounded(100 * options.Level, 6)}% set of embedded regimes that cannot be told from the best";

    public override bool Succeeds(ReplicateBlock block, int index)
    {
        MethodBlock results = block.Methods[0];
        double bestInferior = double.NegativeInfinity;
        double bestOther = double.NegativeInfinity;
        for (int regime = 0; regime < isInferior.Length; regime++)
        {
            ref double best = ref isInferior[regime] ? ref bestInferior : ref bestOther;
            best = Math.Max(best, direction * results.Estimates[(regime * ReplicateBlock.Size) + index]);
        }

        // The regime with the best estimate is always in the set, so the set needs that choice to be right too.
        return bestOther - bestInferior > Rounding * Math.Abs(bestOther) && (!aim.WholeSet || ExcludesInferior(block, index));
    }

    private bool ExcludesInferior(ReplicateBlock block, int index)
    {
        MethodBlock results = block.Methods[0];
        double Variance(int quantity) => Math.Pow(results.StandardErrors[(quantity * ReplicateBlock.Size) + index], 2);

        int count = isInferior.Length;
        Matrix<double> covariance = Matrix<double>.Build.DenseDiagonal(count, count, Variance);
        foreach ((int pair, (int first, int second)) in EmbeddedMeans.Pairs(count).Index())
        {
            covariance[first, second] = (Variance(first) + Variance(second) - Variance(count + pair)) / 2;
            covariance[second, first] = covariance[first, second];
        }

        var set = new BestSet(options.Level, PlainReplicates.NestedSeed(options.Seed, (uint)(block.First + index)))
        {
            DegreesOfFreedom = results.DegreesOfFreedom[index],
            Draws = QuantileDraws,
        };
        double[] means = Vectors.Of(count, regime => results.Estimates[(regime * ReplicateBlock.Size) + index]);
        return !set.Members(means, covariance, direction).Where((_, regime) => isInferior[regime]).Contains(true);
    }
}
