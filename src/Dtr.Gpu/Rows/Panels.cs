namespace Dtr.Gpu;

/// <summary>
/// Cross-products of large models. A few patients' columns are written out side by side, and one looped routine multiplies them
/// block by block, so the code grows with the number of terms and not with its square.
/// </summary>
internal sealed class Panels(Workspace space)
{
    private const int PanelRows = 32;

    // Nine sums, three columns and one more fit in the 16 registers of the smallest back end.
    private const int Side = 3;

    private const int ColumnsInRoutine = 64;

    private Routine? multiply;
    private Scratch buffer = new(0);
    private int bufferWidth;

    public Sum Add(string name, Product[] left, Product[] right, bool isSymmetric)
    {
        (int height, int width) = (Padded(left.Length), Padded(right.Length));
        if (bufferWidth < height + width)
        {
            bufferWidth = height + width;
            buffer = space.Reserve(bufferWidth * PanelRows);
        }

        var columns = new Product[height + width];
        Array.Fill(columns, Product.Zero);
        left.CopyTo(columns, 0);
        right.CopyTo(columns, height);

        Scratch panel = buffer;
        var result = new LaneMatrix(space.Reserve(height * width), width);
        Routine product = multiply ??= Routine.Define("Multiply", 6, Multiply);
        List<Routine> writers = Writers(name, columns, new LaneMatrix(panel, columns.Length));
        Routine step = Routine.Define(name, 2, tile => Flow.For(tile[0], tile[1], PanelRows, first =>
            {
                Integer count = Integer.Min(tile[1] - first, PanelRows);
                writers.ForEach(writer => writer.Call(tile[0], first, count));
                product.Call(panel.Start, count, height, width, result.Slots.Start, isSymmetric ? 1 : 0);
            }));

        return new Sum(step, result, left.Length, right.Length, isSymmetric);
    }

    private static int Padded(int count) => (count + Side - 1) / Side * Side;

    private static List<Routine> Writers(string name, Product[] columns, LaneMatrix panel)
    {
        var writers = new List<Routine>();
        for (int start = 0; start < columns.Length; start += ColumnsInRoutine)
        {
            writers.Add(Routine.Define(name + "Panel", 3, at => Flow.For(at[2], offset =>
                    {
                        var row = new Row(at[1] + offset, at[1] - at[0] + offset);
                        for (int column = start; column < Math.Min(columns.Length, start + ColumnsInRoutine); column++)
                        {
                            panel[offset, column] = row[columns[column]];
                        }
                    })));
        }

        return writers;
    }

    private static void Multiply(Integer[] arguments)
    {
        (Integer rows, Integer height, Integer width, Integer symmetric) = (
            arguments[1],
            arguments[2],
            arguments[3],
            arguments[5]
        );
        var panel = new LaneMatrix(new Scratch(arguments[0]), height + width);
        var result = new LaneMatrix(new Scratch(arguments[4]), width);
        Flow.For(0, height, Side, i =>
            Flow.For(i * symmetric, width, Side, j =>
                MultiplyBlock(panel.From(0, i), panel.From(0, height + j), rows, result.From(i, j))
            )
        );
    }

    private static void MultiplyBlock(LaneMatrix left, LaneMatrix right, Integer rows, LaneMatrix result)
    {
        var totals = new Variable[Side * Side];
        for (int k = 0; k < totals.Length; k++)
        {
            totals[k] = new Variable(result[k / Side, k % Side]);
        }

        Flow.For(rows, row =>
        {
            Real[] across = [right[row, 0], right[row, 1], right[row, 2]];
            for (int i = 0; i < Side; i++)
            {
                Real down = left[row, i];
                for (int j = 0; j < Side; j++)
                {
                    totals[(i * Side) + j].Add(down, across[j]);
                }
            }
        });

        for (int k = 0; k < totals.Length; k++)
        {
            result[k / Side, k % Side] = totals[k].Value;
        }
    }

    /// <summary>One large matrix of sums. Of a symmetric one, only the upper triangle of <paramref name="Result"/> is summed.</summary>
    internal sealed record Sum(Routine Step, LaneMatrix Result, int Height, int Width, bool IsSymmetric)
    {
        public void Clear() => Flow.For(Padded(Height) * Padded(Width), slot => Result.Slots[slot] = 0);

        public void CopyTo(LaneMatrix target) =>
            Flow.For(Height, i =>
                Flow.For(Width, j =>
                    target[i, j] = IsSymmetric ? Result[Integer.Min(i, j), i + j - Integer.Min(i, j)] : Result[i, j]
                )
            );
    }
}
