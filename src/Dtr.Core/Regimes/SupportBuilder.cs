using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>
/// Counts a stage's patients by option, so that a regime can flag poor overlap for a new patient. Patients are similar if they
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
    private readonly int[] arms = stage.Treatment.ArmsOf(stage.Treatment.Received);

    public ValueList<SupportTally> Build()
    {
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
                    ? numbers.Select(number => Tally(cell, [number], _ => true))
                    : [Tally(cell, [], _ => true)]
            ),
            .. ByPropensity(),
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
    private IEnumerable<SupportTally> ByPropensity()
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
        double[][] columns =
        [
            .. terms.Select(term => Array.ConvertAll(Values(term), value => double.IsFinite(value) ? value : 0)),
        ];
        for (int arm = stage.Arms == 2 ? 1 : 0; arm < stage.Arms && terms.Count > 0; arm++)
        {
            int own = arm;
            if (Regress(stage.Treatment.Received[arm], columns, stage.Treatment.Feasible[arm]) is { } weights)
            {
                yield return Tally(
                    [],
                    [.. terms.Zip(weights, (term, weight) => term with { Weight = weight }).Where(term => term.Weight != 0)],
                    other => stage.Arms == 2 || other == own
                );
            }
        }
    }

    /// <summary>A linear probability model for the propensity, which cannot separate; null unless it predicts the option.</summary>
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

    private SupportTally Tally(ValueList<SupportTerm> among, ValueList<SupportTerm> along, Predicate<int> isCounted)
    {
        double[] positions = along.Aggregate(stage.Treatment.Zeros, (sum, term) => sum.Plus(Values(term), term.Weight));
        double[] known = [.. rows.Select(row => positions[row]).Where(double.IsFinite).DefaultIfEmpty()];
        (double least, double extent) = (known.Min(), known.Max() - known.Min());
        double width = extent > 0 ? Math.Max(known.PopulationStandardDeviation() / BinsPerDeviation, extent / MostBins) : 1;
        int[][] counts = [.. Enumerable.Range(0, stage.Arms).Select(_ => new int[(int)(extent / width) + 1])];
        double[] members = among.Aggregate(stage.Active, (product, term) => product.Times(Values(term)));
        foreach (int row in rows.Where(row => members[row] == 1 && double.IsFinite(positions[row])))
        {
            counts[arms[row]][(int)((positions[row] - least) / width)]++;
        }

        return new SupportTally(
            among,
            along,
            least,
            width,
            [.. counts.Select((own, arm) => isCounted(arm) ? own.ToValueList() : [])]
        );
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
}
