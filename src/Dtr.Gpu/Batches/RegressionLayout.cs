namespace Dtr.Gpu;

/// <summary>The parts of a regression's scratch, in order.</summary>
internal enum RegressionPart
{
    /// <summary>Input: the columns of the design, and the response as one more.</summary>
    Columns,

    /// <summary>Input: a weight for each row, or nothing.</summary>
    Weights,

    Outputs,

    /// <summary>Single numbers that outlive a pass.</summary>
    State,

    /// <summary>The cross-products of the columns, and then their factors.</summary>
    Products,

    /// <summary>Each column's sum of squares as it was given, and as it is now.</summary>
    GivenSquares,
    Squares,
    InversePivots,

    /// <summary>Square, by columns: the present columns as combinations of the given ones, and room for another such matrix.</summary>
    Transform,
    Inverse,

    /// <summary>Newton's method: a number for each term.</summary>
    Coefficients,
    Step,

    /// <summary>Newton's method: a number for each row.</summary>
    Observed,
    LogOdds,
    WorkingWeights,
}

/// <summary>Where a regression keeps things. Sizes and positions travel in the shared buffer, so one kernel serves every shape.</summary>
internal sealed class RegressionLayout
{
    /// <summary>The columns on each side of a block of cross-products: nine sums and their factors fit in sixteen registers.</summary>
    public const int BlockColumns = 3;

    public const int StateSlots = 8;

    private const int Sizes = 2;

    public RegressionLayout(int rows, int terms, bool weighted, bool iterated)
    {
        long columns = terms + 1;
        long pitch = (columns + BlockColumns - 1) / BlockColumns * BlockColumns;
        long[] lengths =
        [
            columns * rows,
            weighted ? rows : 0,
            CountOutputs(terms),
            StateSlots,
            pitch * pitch,
            columns,
            columns,
            columns,
            columns * columns,
            columns * columns,
            .. iterated ? [terms, terms, rows, rows, rows] : new long[5],
        ];

        Shared = [rows, terms, .. lengths.Select((_, part) => lengths.Take(part).Sum())];
        int inputs = (int)lengths.Take((int)RegressionPart.Outputs).Sum();
        Shape = new ScratchShape(inputs, CountOutputs(terms), checked((int)lengths.Skip((int)RegressionPart.State).Sum()));
    }

    public static Integer Rows => Gpu.Shared.Integer(0);

    public static Integer Terms => Gpu.Shared.Integer(1);

    public double[] Shared { get; }

    public ScratchShape Shape { get; }

    public static int CountOutputs(int terms) => 1 + (2 * terms);

    public static Scratch Part(RegressionPart part) => new(Gpu.Shared.Integer(Sizes + (int)part));

    public static Scratch Column(Integer column) => Part(RegressionPart.Columns).From(column * Rows);

    /// <summary>A row of the cross-products, which are padded to whole blocks.</summary>
    public static Scratch ProductRow(Integer row) =>
        Part(RegressionPart.Products).From(row * ((Terms + BlockColumns) / BlockColumns * BlockColumns));

    public static Scratch SquareColumn(RegressionPart part, Integer column) => Part(part).From(column * (Terms + 1));
}
