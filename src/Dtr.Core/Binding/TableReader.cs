namespace Dtr.Core;

/// <summary>Evaluates expressions on the rows of a table.</summary>
internal sealed class TableReader(Table table, ValueList<Parameter> parameters)
{
    public Table Table => table;

    /// <summary>The expression's value in a row. Any unknowns are read from <paramref name="unknowns"/>.</summary>
    public Func<int, Cell> Compile(Expression expression, double[]? unknowns = null) =>
        Evaluator.Compile<int>(expression, leaf => leaf is Unknown unknown ? _ => unknowns![unknown.Index] : Leaf(leaf));

    /// <summary>The expression as numbers in the rows marked 1. Other rows hold some finite number; the array may be the table's own.</summary>
    public double[] Numbers(Expression expression, double[] rows, double[]? unknowns = null)
    {
        if (Plain(expression) is { } plain)
        {
            return plain;
        }

        Func<int, Cell> value = Compile(expression, unknowns);
        return Vectors.Of(table.RowCount, row => rows[row] == 0 ? 0 : value(row).Number);
    }

    /// <summary>The table's own array, when the expression is just a column of numbers with none missing.</summary>
    public double[]? Plain(Expression expression)
    {
        double[]? numbers =
            expression is not ColumnValue { Kind: not ColumnKind.Text } name ? null
            : name.Time != TimeKind.None ? Days(Column(name.Name), name.Time)
            : Column(name.Name) is { Kind: not ColumnKind.Text } column ? column.Numbers
            : null;
        return numbers is not null && double.IsFinite(numbers.Total()) ? numbers : null;
    }

    /// <summary>For a row in which the expression is missing: the columns it read that were, or its own text if it gave NA itself.</summary>
    public Func<int, List<string>> Explain(BoundExpression expression)
    {
        var absent = new List<string>();
        var writtenNa = new Unknown(0);
        Expression traced = Traced(expression.Tree, writtenNa);
        Func<int, Cell> value = Evaluator.Compile<int>(traced, leaf =>
        {
            Func<int, Cell> read = leaf == writtenNa ? _ => Cell.Missing : Leaf(leaf);
            string name = (leaf as ColumnValue)?.Name ?? expression.Text;
            return row => Noted(read(row), name);
        });
        return row =>
        {
            absent.Clear();
            value(row);
            return absent;
        };

        Cell Noted(Cell cell, string name)
        {
            if (cell.IsMissing && !absent.Contains(name))
            {
                absent.Add(name);
            }

            return cell;
        }
    }

    private static Expression Traced(Expression expression, Unknown writtenNa) =>
        expression switch
        {
            Literal { Value.IsMissing: true } => writtenNa,
            Apply { Operation: not (Operation.In or Operation.IsMissing) } apply => apply with
            {
                Arguments = [.. apply.Arguments.Select(argument => Traced(argument, writtenNa))],
            },
            _ => expression,
        };

    /// <summary>A saved regime may expect dates in a column that has none. All are then NaN, and reading a filled cell is an error.</summary>
    private static double[] Days(Column column, TimeKind wanted) =>
        column.Times is not { } times || times.Kind.IsMoment() != wanted.IsMoment() ? Vectors.Filled(column.Length, double.NaN)
        : times.Fault is { } fault ? throw new ProblemException(fault)
        : times.Days;

    private ProblemException Stray(Column column, TimeKind time, int row) =>
        ProblemException.Data(
            $"Column '{column.Name}' holds {time.Noun()}s, but {table.DescribeRow(row)} has '{column.TextAt(row)}'. "
                + "Correct the cell, or empty it if it is missing; "
                + $"or write factor({Deparser.Name(column.Name)}) if the values are categories."
        );

    private Column Column(string name) =>
        table.Find(name)
        ?? throw ProblemException.Data(
            $"There is no column '{name}'.{Spelling.Suggest(name, table.Columns.Select(column => column.Name))}"
        );

    private Func<int, Cell> Leaf(Expression leaf)
    {
        if (leaf is Constant constant)
        {
            Cell value = parameters.First(parameter => parameter.Name == constant.Name).Value;
            return _ => value;
        }

        Column column = Column(((ColumnValue)leaf).Name);
        if (leaf.Time != TimeKind.None)
        {
            double[] days = Days(column, leaf.Time);
            return row => !double.IsNaN(days[row]) || column.IsMissingAt(row) ? days[row] : throw Stray(column, leaf.Time, row);
        }

        if (column.Kind != ColumnKind.Text && leaf.Kind != ColumnKind.Text)
        {
            double[] numbers = column.Numbers;
            return row => numbers[row];
        }

        if (column.Kind == leaf.Kind)
        {
            string?[] texts = column.Texts;
            return row => Cell.Of(texts[row]);
        }

        return row => column[row].As(leaf.Kind, column.Kind) ?? throw Stray(column, TimeKind.None, row);
    }
}
