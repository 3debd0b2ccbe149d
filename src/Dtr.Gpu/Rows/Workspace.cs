using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>
/// The owner of an estimating kernel's memory. A lane's scratch holds, in order: inputs; outputs and small matrices, whose sizes
/// the model fixes; and columns with a slot for each patient. The shared buffer starts with the sizes that locate them.
/// </summary>
/// <param name="tuning">What suits the back end.</param>
/// <param name="inputs">The input slots, or null when their number depends on the data.</param>
internal sealed class Workspace(Tuning tuning, int? inputs)
{
    /// <summary>Patients are taken a tile at a time through every step of a pass, so a large data set crosses the cache once.</summary>
    public const int TileRows = 256;

    /// <summary>Steps take up to this many patients at once, and may run past the last one by less than that.</summary>
    public const int MostStrands = 8;

    /// <summary>The position of the first number that <see cref="AddArguments"/> is given.</summary>
    public const int FirstArgument = 4;

    private const int RowsAt = 0;
    private const int StrideAt = 1;
    private const int InputsAt = 2;
    private const int ColumnsAt = 3;

    private readonly List<double> arguments = [0, 0, 0, 0];
    private readonly List<Scratch> tiles = [];
    private readonly Integer start = inputs ?? Shared.Integer(InputsAt);
    private int tilesInUse;
    private int reserved;
    private int columns;
    private int factors;

    public Tuning Tuning => tuning;

    public Integer Rows { get; } = Shared.Integer(RowsAt);

    /// <summary>The distance between columns, in scratch and in data.</summary>
    public Integer Stride { get; } = Shared.Integer(StrideAt);

    /// <summary>Odd, so that the columns do not compete for the same cache sets.</summary>
    public static int StrideOf(int rows) => (rows + MostStrands) | 1;

    /// <summary>Adds numbers to the shared buffer, and gives the position of the first. They can change without a new compilation.</summary>
    public int AddArguments(params ReadOnlySpan<double> values)
    {
        arguments.AddRange(values);
        return arguments.Count - values.Length;
    }

    public Real Argument(double value) => Shared.Real(AddArguments(value));

    /// <summary>The first slots reserved are the outputs.</summary>
    public Scratch Reserve(int slots)
    {
        var scratch = new Scratch(start + reserved);
        reserved = checked(reserved + slots);
        return scratch;
    }

    public Factor Computed(Func<Row, Real> read, bool isBinary = false, object? family = null) =>
        new(factors++, read) { IsBinary = isBinary, Family = family };

    /// <summary>A factor that multiplies many sums. It goes first in products, so its product with a term is made once for all of them.</summary>
    public Factor Weight(Func<Row, Real> read) => new(-++factors, read);

    /// <summary>Successive columns are one <see cref="Stride"/> apart.</summary>
    public StoredFactor Column(bool isBinary = false, object? family = null) =>
        new(factors++, new Scratch(Shared.Integer(ColumnsAt) + (Stride * columns++)), isTile: false)
        {
            IsBinary = isBinary,
            Family = family,
        };

    /// <summary>A column for the current tile only, which lasts until the end of the <see cref="Pass"/>.</summary>
    public StoredFactor Tile(bool isBinary = false)
    {
        if (tilesInUse == tiles.Count)
        {
            tiles.Add(Reserve(StrideOf(TileRows)));
        }

        return new StoredFactor(factors++, tiles[tilesInUse++], isTile: true) { IsBinary = isBinary };
    }

    /// <summary>How many patients a step should take at once, when it has about this many operations for each.</summary>
    public int Strands(int operations) =>
        Math.Max(
            1,
            Tuning.Strands
                / (
                    operations > 200 ? 8
                    : operations > 80 ? 4
                    : operations > 24 ? 2
                    : 1
                )
        );

    public void Pass(string name, Action body)
    {
        Flow.Pass(name, body);
        tilesInUse = 0;
    }

    /// <summary>Calls each step with the first patient of a tile and the end of it, tile after tile.</summary>
    public void Sweep(List<Routine> steps) => EachTile(Rows, tile => steps.ForEach(step => step.Call(tile)));

    public static void EachTile(Integer rows, Action<Integer[]> body) =>
        Flow.For(0, rows, TileRows, first => body([first, Integer.Min(first + TileRows, rows)]));

    /// <summary>A step that treats each patient alone, <paramref name="strands"/> at once.</summary>
    public static Routine Step(string name, int strands, Action<Row> body) =>
        Routine.Define(name, 2, tile => EachRow(tile, strands, body));

    public static void EachRow(Integer[] tile, int strands, Action<Row> body) =>
        Flow.For(tile[0], tile[1], strands, index =>
            Flow.Interleave(strands, strand => body(new Row(index + strand, index - tile[0] + strand)))
        );

    /// <summary>Fixes the layout, once the kernel is recorded.</summary>
    public Layout Finish(int outputs) => new([.. arguments], outputs, reserved, columns);

    /// <summary>The memory that a recorded kernel needs, for any number of patients.</summary>
    internal sealed record Layout(double[] Arguments, int Outputs, int Reserved, int Columns)
    {
        public ScratchShape Shape(int rows, int inputs)
        {
            long slots = inputs + Reserved + ((long)Columns * StrideOf(rows));
            return slots < int.MaxValue
                ? new ScratchShape(inputs, Outputs, (int)slots - inputs - Outputs)
                : throw ProblemException.Usage(
                    $"{Numerals.Count(rows, "patient")} are too many for a model of this size. Use fewer."
                );
        }

        /// <summary>The shared buffer, with room for <paramref name="data"/> more numbers after the arguments.</summary>
        public double[] Buffer(int rows, int inputs, int data = 0)
        {
            double[] buffer = new double[checked(Arguments.Length + data)];
            Arguments.CopyTo(buffer, 0);
            (buffer[RowsAt], buffer[StrideAt], buffer[InputsAt], buffer[ColumnsAt]) = (
                rows,
                StrideOf(rows),
                inputs,
                inputs + Reserved
            );
            return buffer;
        }
    }
}
