using static Dtr.Gpu.RegressionLayout;

namespace Dtr.Gpu;

/// <summary>Records the weighted cross-products of a regression's columns and response, and their factors L D L'.</summary>
internal static class ColumnProducts
{
    /// <summary>Below this share of its column's sum of squares, a pivot has too few right digits to divide by.</summary>
    private const double WeakPivot = 1e-10;

    /// <summary>
    /// Leaves L below the diagonal of the products and D on it. The response is the last column, so its pivot is the residual sum of squares.
    /// A weak pivot gets an inverse of 0, and later columns are not projected on its column.
    /// </summary>
    public static Routine Define(bool weighted) => Routine.Define("Products", 1, arguments =>
        {
            Scratch? weights = weighted ? new Scratch(arguments[0]) : null;
            Flow.For(0, Terms + 1, BlockColumns, row =>
            {
                Flow.For(0, row, BlockColumns, column => SumBlock(row, column, weights));
                SumBlock(row, row, weights);
            });

            Flow.Apart("Factor", () => Flow.For(Terms + 1, FactorRow));
        });

    private static void SumBlock(Integer firstRow, Integer firstColumn, Scratch? weights)
    {
        bool diagonal = firstRow.Node == firstColumn.Node;
        Routine
            .Define("Block", 3, at => SumBlock(at[0], diagonal ? null : at[1], weights is null ? null : new Scratch(at[2])))
            .Call(firstRow, firstColumn, weights?.Start ?? 0);
    }

    private static void SumBlock(Integer firstRow, Integer? firstColumn, Scratch? weights)
    {
        (int Row, int Column)[] cells =
        [
            .. Enumerable
                .Range(0, BlockColumns)
                .SelectMany(row =>
                    Enumerable.Range(0, firstColumn is null ? row + 1 : BlockColumns).Select(column => (row, column))
                ),
        ];
        Variable[] sums = Array.ConvertAll(cells, _ => new Variable(0));
        Flow.For(Rows, patient =>
        {
            Real[] left = Load(firstRow, patient);
            Real[] right = firstColumn is { } other ? Load(other, patient) : left;
            Real weight = weights?[patient] ?? 1;
            for (int i = 0; i < cells.Length; i++)
            {
                sums[i].Add(weight * left[cells[i].Row], right[cells[i].Column]);
            }
        });

        for (int i = 0; i < cells.Length; i++)
        {
            Scratch row = ProductRow(firstRow + cells[i].Row);
            row[(firstColumn ?? firstRow) + cells[i].Column] = sums[i].Value;
        }
    }

    // The last block may reach past the response; it then repeats it, into the padding.
    private static Real[] Load(Integer firstColumn, Integer patient) =>
        [.. Enumerable.Range(0, BlockColumns).Select(i => Column(Integer.Min(firstColumn + i, Terms))[patient])];

    private static void FactorRow(Integer index)
    {
        Scratch row = ProductRow(index);
        Scratch squares = Part(RegressionPart.Squares);
        Scratch inverses = Part(RegressionPart.InversePivots);
        Flow.For(1, index, column =>
        {
            var rest = new Variable(row[column]);
            Flow.For(column, earlier => rest.Add(-row[earlier], ProductRow(column)[earlier]));
            row[column] = rest.Value;
        });

        Real square = squares[index] = row[index];
        var pivot = new Variable(square);
        Flow.For(index, column =>
        {
            Real product = row[column];
            pivot.Add(-product, row[column] = product * inverses[column]);
        });

        row[index] = pivot.Value;
        inverses[index] = Real.Select(pivot.Value > square * WeakPivot, 1 / pivot.Value, 0);
    }
}
