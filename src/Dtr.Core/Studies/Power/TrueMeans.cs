namespace Dtr.Core;

/// <summary>An embedded regime's mean outcome in the population.</summary>
/// <param name="Sequence">Its options.</param>
/// <param name="Mean">Its mean.</param>
/// <param name="Shortfall">How much worse that is than the best regime's.</param>
/// <param name="IsInferior">Whether the shortfall is positive, and at least the margin.</param>
/// <param name="IsBorderline">Whether simulation could not settle that.</param>
internal sealed record TrueRegime(
    ValueList<string> Sequence,
    MonteCarloFigure Mean,
    MonteCarloFigure Shortfall,
    bool IsInferior,
    bool IsBorderline
);

/// <summary>
/// Finds embedded regimes' true means by giving each to the same fresh patients, in batches, until it is clear which regimes are
/// inferior. No estimator is involved, so a biased analysis cannot move them. Like the pilot, they are the same for every seed.
/// </summary>
internal sealed class TrueMeans
{
    private const int BatchPatients = 128;
    private const int FewestBatches = 32;

    /// <summary>Over all the regimes: about a million patients, which resolves a shortfall that no trial could detect.</summary>
    private const int MostBatches = 8192;

    /// <summary>The standard errors by which a shortfall must clear 0 and the margin. It is large because it is tried repeatedly.</summary>
    private const double Clear = 5;

    private const double Rounding = 1e-12;

    private readonly List<double>[] batchMeans;

    public TrueMeans(ScenarioCell cell, ValueList<EmbeddedRegime> regimes, double margin, CancellationToken cancellation)
    {
        cell.RequireValues("Change generate.");
        batchMeans = [.. regimes.Select(_ => new List<double>())];
        int batches = FewestBatches;
        do
        {
            foreach ((EmbeddedRegime regime, List<double> means) in regimes.Zip(batchMeans))
            {
                while (means.Count < batches)
                {
                    cancellation.ThrowIfCancellationRequested();
                    means.Add(Moments.MeanOf(cell.Outcomes(regime, BatchPatients, 0, (uint)means.Count)));
                }
            }

            int best = Enumerable.Range(0, regimes.Count).MaxBy(regime => cell.Model.Direction * batchMeans[regime].Average());
            Regimes = [.. regimes.Select((regime, own) => Classify(regime, own, best, margin))];
            batches *= 2;
        } while (Regimes.Any(regime => regime.IsBorderline) && batches * regimes.Count <= MostBatches);
    }

    public ValueList<TrueRegime> Regimes { get; }

    /// <summary>One mean minus another. They share their patients, so this is far more precise than either.</summary>
    public MonteCarloFigure Difference(int first, int second)
    {
        MonteCarloFigure difference = Mean(batchMeans[first].Zip(batchMeans[second], (a, b) => a - b));
        double tolerance = Tolerance(first);
        return new MonteCarloFigure(
            Math.Abs(difference.Value) > tolerance ? difference.Value : 0,
            difference.Mcse.Value > tolerance ? difference.Mcse.Value : 0
        );
    }

    private static MonteCarloFigure Mean(IEnumerable<double> batches) =>
        Figures.Mean(Moments.Of([.. batches])) is { HasValue: true, Value: { Mcse.HasValue: true } mean }
            ? mean
            : throw ProblemException.Model("A regime's mean outcome is too large to work with. Rescale the outcome.");

    private double Tolerance(int regime) => Rounding * batchMeans[regime].Max(Math.Abs);

    private TrueRegime Classify(EmbeddedRegime regime, int own, int best, double margin)
    {
        MonteCarloFigure difference = Difference(best, own);
        MonteCarloFigure shortfall = difference with { Value = Math.Abs(difference.Value) };
        double least = shortfall.Value - (Clear * shortfall.Mcse.Value);
        double most = shortfall.Value + (Clear * shortfall.Mcse.Value);
        double threshold = margin - Tolerance(best);
        bool isClearlyInferior = least > 0 && least >= threshold;
        bool isClearlyAcceptable = most == 0 || most < threshold;
        return new TrueRegime(
            regime.Sequence,
            Mean(batchMeans[own]),
            shortfall,
            IsInferior: least > 0 && !isClearlyAcceptable,
            IsBorderline: !isClearlyInferior && !isClearlyAcceptable
        );
    }
}
