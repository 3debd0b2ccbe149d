namespace Dtr.Core;

/// <summary>Reads formulas for the patients that <paramref name="included"/> marks with 1.</summary>
internal sealed class FormulaReader(TableReader reader, double[] included)
{
    private readonly Dictionary<(Expression, Variable), double[][]> encoded = [];
    private double[]? ones;

    private int Size => included.Length;

    public IEnumerable<Cell> Values(Expression expression) =>
        Enumerable.Range(0, Size).Where(row => included[row] != 0).Select(reader.Compile(expression));

    public double[] Numbers(Expression expression) => reader.Numbers(expression, included);

    public Design Terms(Formula formula) =>
        Design.Of(
            Size,
            formula.Coding.Terms.Select(term =>
                term.Parts.Count == 0
                    ? ones ??= Vectors.Filled(Size, 1)
                    : term.Parts.Select(part => Encode(formula, part.Variable)[part.Column]).Aggregate(Vectors.Times)
            )
        );

    public Basis Basis(Formula formula, bool conditioned)
    {
        string[] names = [.. formula.Coding.Terms.Select(term => term.Name)];
        return conditioned ? Core.Basis.Conditioned(names, Terms(formula), included) : Core.Basis.Plain(names, Terms(formula));
    }

    private double[][] Encode(Formula formula, int index)
    {
        (Expression source, Variable variable) = (formula.Variables[index].Source.Tree, formula.Coding.Variables[index]);
        if (!encoded.TryGetValue((source, variable), out double[][]? columns))
        {
            encoded[(source, variable)] = columns = variable is NumericVariable ? [Numbers(source)] : Expand(source, variable);
        }

        return columns;
    }

    private double[][] Expand(Expression source, Variable variable)
    {
        Func<int, Cell> value = reader.Compile(source);
        double[][] columns = [.. Enumerable.Range(0, variable.Width).Select(_ => new double[Size])];
        double[] cells = new double[variable.Width];
        for (int row = 0; row < Size; row++)
        {
            if (included[row] == 0)
            {
                continue;
            }

            if (!variable.TryEncode(value(row), cells))
            {
                throw ProblemException.Data(
                    $"{variable.Source} has the unknown level '{value(row).Label(source.Kind)}' in {reader.Table.DescribeRow(row)}."
                );
            }

            for (int column = 0; column < cells.Length; column++)
            {
                columns[column][row] = cells[column];
            }
        }

        return columns;
    }
}
