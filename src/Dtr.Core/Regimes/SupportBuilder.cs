using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>
/// Counts a stage's patients by option or by dose, so that a regime can flag poor overlap for a new patient. Patients are similar if they
/// share the rule's categories and are close in each of its numeric covariates, or in their estimated propensity.
/// </summary>
internal sealed class SupportBuilder(Decider decider, StageData stage, Table table, IReadOnlyCollection<string> ruleColumns)
{
    private const int BinsPerDeviation = 4;
    private const int MostBins = 200;
    private const int MostCells = 50;

    /// <summary>The p-value below which the history predicts who got an option.</summary>
    private const double Predicts = 1e-3;

    private readonly int[] rows = [.. stage.Rows];
    private double[][]? predictors;

    public ValueList<SupportTally> Build()
    {
        (Treatments treatments, IEnumerable<SupportTally> byPropensity) = stage.Treatment.Dosing is { } dosing
            ? Doses(dosing)
            : Options();
        List<ObservedRange> own = [.. decider.Rule.Ranges.Where(range => ruleColumns.Contains(range.Column))];
        List<ObservedRange> discrete = own.FindAll(range => range.Levels.Count > 0);
        List<SupportTerm> numbers = [.. own.Except(discrete).Select(range => new SupportTerm(range.Column, null))];
        bool crossed = discrete.Aggregate(1.0, (cells, range) => cells * range.Levels.Count) <= MostCells;
        List<ValueList<SupportTerm>> cells = crossed
            ? Cells(discrete)
            :
            [
                [],
                .. discrete.SelectMany(range => Cells([range])),
            ];
        return
        [
            .. cells.SelectMany(cell =>
                numbers.Count > 0 && (crossed || cell.Count == 0)
                    ? numbers.Select(number => Tally(treatments, cell, [number]))
                    : [Tally(treatments, cell, [])]
            ),
            .. byPropensity,
        ];
    }

    /// <summary>Every combination of the levels of some discrete inputs.</summary>
    public static List<ValueList<SupportTerm>> Cells(List<ObservedRange> discrete)
    {
        List<ValueList<SupportTerm>> cells =
        [
            [],
        ];
        foreach (ObservedRange range in discrete)
        {
            cells =
            [
                .. cells.SelectMany(cell =>
                    range.Levels.Select(level => cell.Append(new SupportTerm(range.Column, level)).ToValueList())
                ),
            ];
        }

        return cells;
    }

    /// <summary>An option may be common at every value of each column, and yet never given for some combination of them.</summary>
    private (Treatments, IEnumerable<SupportTally>) Options()
    {
        Treatment treatment = stage.Treatment;
        var arms = new Treatments(treatment.ArmsOf(treatment.Received), stage.Arms);
        return (
            arms,
            from arm in Enumerable.Range(0, stage.Arms).Skip(stage.Arms == 2 ? 1 : 0)
            let predictor = Predictor(treatment.Received[arm], treatment.Feasible[arm])
            where predictor.Count > 0
            select Tally(arms, [], predictor, only: stage.Arms == 2 ? null : arm)
        );
    }

    /// <summary>Doses are binned by how far they are from the one that the history predicts, which keeps the bins fine where care is predictable.</summary>
    private (Treatments, IEnumerable<SupportTally>) Doses(Dosing dosing)
    {
        ValueList<SupportTerm> predictor = Predictor(dosing.Received, stage.Active);
        ValueList<SupportTerm> residual =
        [
            new SupportTerm(decider.Rule.Treatment, null),
            .. predictor.Select(term => term with { Weight = -term.Weight }),
        ];
        Binning bins = Bin(residual);
        var doses = new Treatments(bins.Places, bins.Count) { Dose = new DoseBins(residual, bins.Start, bins.Width) };
        return (doses, predictor.Count > 0 ? [Tally(doses, [], predictor)] : []);
    }

    /// <summary>The linear combination of the history that predicts a treatment; empty if none does.</summary>
    private ValueList<SupportTerm> Predictor(double[] received, double[] open)
    {
        List<SupportTerm> terms =
        [
            .. decider
                .Rule.Ranges.SelectMany(range =>
                    range.Levels.Count == 0
                        ? [new SupportTerm(range.Column, null)]
                        : range.Levels.Skip(1).Select(level => new SupportTerm(range.Column, level))
                )
                .Take(MostCells),
        ];
        predictors ??= [.. terms.Select(term => Array.ConvertAll(Values(term), value => double.IsFinite(value) ? value : 0))];
        return terms.Count > 0 && Regress(received, predictors, open) is { } weights
            ? [.. terms.Zip(weights, (term, weight) => term with { Weight = weight }).Where(term => term.Weight != 0)]
            : [];
    }

    /// <summary>A linear model for the propensity, which cannot separate; null unless it predicts the treatment.</summary>
    private double[]? Regress(double[] received, double[][] columns, double[] open)
    {
        double patients = open.Total();
        Regressor Centred(double[] values) => new(values, Vectors.Dot(values, open) / patients, open);
        var all = new Design(stage.Size, [.. columns.Append(received).Select(Centred)]);
        Matrix<double> triangle = all.Triangle(all.Width);
        int count = columns.Length;
        double[] explained = triangle.Block(0, count, count, 1).ToColumnMajorArray();
        double statistic = patients * Vectors.Dot(explained, explained) / Math.Pow(triangle.Column(count).L2Norm(), 2);
        return double.IsFinite(statistic) && ChiSquared.CDF(count, statistic) > 1 - Predicts
            ? new PivotedQr(triangle.Block(0, count, 0, count)).Solve(explained)
            : null;
    }

    /// <summary>Counts the patients on every treatment, or on <paramref name="only"/> one.</summary>
    private SupportTally Tally(
        Treatments treatments,
        ValueList<SupportTerm> among,
        ValueList<SupportTerm> along,
        int? only = null
    )
    {
        Binning bins = Bin(along);
        int[][] counts = [.. Enumerable.Range(0, treatments.Count).Select(_ => new int[bins.Count])];
        double[] members = among.Aggregate(stage.Active, (product, term) => product.Times(Values(term)));
        foreach (int row in rows)
        {
            if (members[row] == 1 && bins.Places[row] >= 0 && treatments.Places[row] >= 0)
            {
                counts[treatments.Places[row]][bins.Places[row]]++;
            }
        }

        ValueList<ValueList<int>> kept = [.. counts.Select((own, arm) => (only ?? arm) == arm ? own.ToValueList() : [])];
        return new SupportTally(among, along, bins.Start, bins.Width, kept) { Dose = treatments.Dose };
    }

    private Binning Bin(ValueList<SupportTerm> along)
    {
        double[] positions = along.Aggregate(stage.Treatment.Zeros, (sum, term) => sum.Plus(Values(term), term.Weight));
        double[] known = [.. rows.Select(row => positions[row]).Where(double.IsFinite).DefaultIfEmpty()];
        (double least, double extent) = (known.Min(), known.Max() - known.Min());
        double width = extent > 0 ? Math.Max(known.PopulationStandardDeviation() / BinsPerDeviation, extent / MostBins) : 1;
        int[] places = Array.ConvertAll(positions, position =>
            double.IsFinite(position) ? (int)((position - least) / width) : -1
        );
        return new Binning(places, (int)(extent / width) + 1, least, width);
    }

    /// <summary>A term's values before its weight.</summary>
    private double[] Values(SupportTerm term)
    {
        Column column = table.Find(term.Column)!;
        int slot = decider.Layout.Slot(term.Column);
        ColumnKind kind = decider.Layout.Kind(slot);
        if (term.Level is null)
        {
            return column.AsNumbers();
        }

        Cell level = decider.Layout.Value(term.Level, slot);
        return Vectors.Of(stage.Size, row => column.ValueAs(kind, row) == level ? 1 : 0);
    }

    /// <summary>Each patient's bin, which is -1 where they have none.</summary>
    private sealed record Binning(int[] Places, int Count, double Start, double Width);

    /// <summary>Each patient's arm, or bin of doses.</summary>
    private sealed record Treatments(int[] Places, int Count)
    {
        public DoseBins? Dose { get; init; }
    }
}
