using Dtr.Core;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Dtr.IO;

/// <summary>A Cox model of the censoring before a horizon at which its weights are mild.</summary>
internal sealed class CensoringModel
{
    /// <summary>Where a stratum's follow-up ends in censoring, so many must reach the horizon to stand for its survivors.</summary>
    private const int FewestFollowed = 5;

    /// <summary>The same as a share of all the patients, so that a trial fit to a sample of them has some too.</summary>
    private const double LeastFollowed = 0.002;

    private readonly SurvivalColumns columns;
    private readonly int[] rows;
    private readonly double[] time;
    private readonly double[] seen;
    private readonly int[] strata;
    private readonly RiskSets sets;
    private readonly Cox cox;

    /// <summary>Throws if the model has no finite estimate.</summary>
    public CensoringModel(SurvivalColumns columns, int[] rows, double horizon, IReadOnlyList<CensoringTerm> terms)
    {
        (this.columns, this.rows, Horizon, Terms) = (columns, rows, horizon, terms);
        (time, seen) = columns.Among(rows);
        strata = Strata([.. terms.Select(term => term.Stratum).OfType<Func<int, Cell>>()]);
        sets = new RiskSets(time, Vectors.Of(rows.Length, row => IsCensored(row) ? 0 : 1), strata);
        Design design = Design.Of(
            rows.Length,
            terms.Where(term => term.Stratum is null).SelectMany(term => term.Covariate.Columns).Select(Centred)
        );
        cox = Cox.Fit(sets, design, Vectors.Filled(rows.Length, 1));
    }

    public double Horizon { get; }

    public IReadOnlyList<CensoringTerm> Terms { get; }

    /// <summary>How many patients were censored before the horizon.</summary>
    public int Censored => (int)sets.Censored.Total();

    public int SmallestStratum => strata.CountBy(stratum => stratum).Min(stratum => stratum.Value);

    /// <summary>The whole time before the horizon, and its part before the median time of censoring.</summary>
    private int[][] Windows =>
        field ??= [
            sets.FacedBefore(Horizon),
            sets.FacedBefore(time.Where((_, row) => IsCensored(row)).DefaultIfEmpty().Median()),
        ];

    /// <summary>With one more term, and a shorter horizon if its weights need one. Null if it has no finite estimate, or no horizon will do.</summary>
    public CensoringModel? With(CensoringTerm term) => Settled(Horizon, [.. Terms, term]);

    public CensoringModel? Without(CensoringTerm term) => Settled(Horizon, [.. Terms.Except([term])]);

    /// <summary>
    /// Bonferroni's p-value for the score tests that a fit makes of a covariate: over the time before the horizon, and in each half of it.
    /// Unlike Wald's test, they hold where nobody in some group is censored.
    /// </summary>
    public double PValue(Covariate covariate)
    {
        // A column that is constant within the strata has scores of rounding error alone.
        const double Rounding = 1e-8;
        IEnumerable<double> statistics =
            from values in covariate.Columns.Select(Centred)
            let scores = cox.ScoresOf(new Regressor(values, 0), Windows)
            from own in scores.Append(scores[0].Minus(scores[1]))
            where Vectors.Norm(own) > Rounding * (values.Max() - values.Min())
            select Math.Abs(own.Total()) / Vectors.Norm(own);
        return 3 * covariate.Width * 2 * Normal.CDF(0, 1, -statistics.Where(double.IsFinite).DefaultIfEmpty().Max());
    }

    private CensoringModel? Settled(double horizon, IReadOnlyList<CensoringTerm> terms)
    {
        if (
            Results.Catch(() => new CensoringModel(columns, rows, horizon, terms))
            is not Success<CensoringModel> { Value: var model }
        )
        {
            return null;
        }

        if (model.IsSafe(horizon))
        {
            return model;
        }

        double shorter = SafeHorizon
            .Candidates(columns.Time.Name, time, seen)
            .FirstOrDefault(each => each < horizon && model.IsSafe(each));
        return shorter > 0 ? Settled(shorter, terms) : null;
    }

    private bool IsSafe(double horizon) =>
        SafeHorizon.HasMildWeights(horizon, time, seen, sets, cox, strata)
        && Enumerable
            .Range(0, rows.Length)
            .GroupBy(row => strata[row])
            .All(stratum =>
                stratum.Count(row => time[row] >= horizon) >= Math.Max(FewestFollowed, LeastFollowed * rows.Length)
                || seen[stratum.MaxBy(row => (time[row], -seen[row]))] != 0
            );

    private bool IsCensored(int row) => seen[row] == 0 && time[row] < Horizon;

    private int[] Strata(List<Func<int, Cell>> levels)
    {
        Dictionary<ValueList<Cell>, int> numbers = [];
        int Number(ValueList<Cell> cells) => numbers.TryGetValue(cells, out int known) ? known : numbers[cells] = numbers.Count;
        return Array.ConvertAll(rows, row => Number([.. levels.Select(level => level(row))]));
    }

    private double[] Centred(Func<int, double> column)
    {
        double[] values = Array.ConvertAll(rows, row => column(row));
        return values.Minus(Vectors.Filled(values.Length, values.Average()));
    }
}

/// <summary>A term of a censoring model.</summary>
/// <param name="Covariate">What it is of.</param>
/// <param name="Text">As the formula writes it.</param>
/// <param name="Stratum">Each row's level, if it divides the patients into strata; null for a term with coefficients.</param>
internal sealed record CensoringTerm(Covariate Covariate, string Text, Func<int, Cell>? Stratum = null);
