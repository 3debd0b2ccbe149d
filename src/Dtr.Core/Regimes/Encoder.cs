namespace Dtr.Core;

/// <summary>Turns one history into a formula's terms, by the coding that was learnt from the data.</summary>
internal sealed class Encoder
{
    private readonly Coding coding;
    private readonly HistoryLayout layout;
    private readonly Func<Cell[], Cell>[] sources;
    private readonly int[] starts;

    public Encoder(Coding coding, HistoryLayout layout)
    {
        (this.coding, this.layout) = (coding, layout);
        Inputs =
        [
            .. coding.Variables.Select(variable =>
                variable is FactorVariable
                    ? ExpressionBinder.Any(variable.Source, layout)
                    : ExpressionBinder.Numeric(variable.Source, layout)
            ),
        ];
        sources = [.. Inputs.Select(input => layout.Compile(input.Tree))];
        starts = Vectors.Starts(coding.Variables.Select(variable => variable.Width));
    }

    /// <summary>The expression behind each variable.</summary>
    public IReadOnlyList<BoundExpression> Inputs { get; }

    /// <summary>The terms, or null when a value is missing or not finite, or a level or a cell of an interaction was never seen.</summary>
    public double[]? Encode(Cell[] history)
    {
        if (Columns(history) is not { } columns)
        {
            return null;
        }

        double[] terms = Terms(columns);
        return coding.Aliases.Count == 0 || Broken(columns, terms) is null ? terms : null;
    }

    /// <summary>Names a history's level, or combination of levels, that the data did not have; otherwise null.</summary>
    public string? UnseenLevel(Cell[] history)
    {
        if (Columns(history) is { } columns && Broken(columns, Terms(columns)) is { } alias)
        {
            string names = Listing.Of(alias.Term.Parts.Select(part => Inputs[part.Variable].Text));
            return $"the data had no patient with this combination of {names}";
        }

        foreach ((int variable, BoundExpression input) in Inputs.Index())
        {
            Cell value = sources[variable](history);
            if (coding.Variables[variable] is not FactorVariable factor || factor.Levels.IndexOf(value) >= 0)
            {
                continue;
            }

            if (!value.IsMissing)
            {
                return $"{input.Text} is '{value.Label(input.Tree.Kind)}', a level that the data did not have";
            }

            if (input.Tree.ColumnNames().All(name => !history[layout.Slot(name)].IsMissing))
            {
                return $"the patient is in no category of {input.Text}";
            }
        }

        return null;
    }

    private double[]? Columns(Cell[] history)
    {
        double[] columns = new double[starts[^1]];
        for (int variable = 0; variable < sources.Length; variable++)
        {
            if (!TryEncode(variable, sources[variable](history), columns.AsSpan(starts[variable])))
            {
                return null;
            }
        }

        return columns;
    }

    private double[] Terms(double[] columns) => Vectors.Of(coding.Terms.Count, term => Product(coding.Terms[term].Parts, columns));

    private double Product(ValueList<TermPart> parts, double[] columns)
    {
        double product = 1;
        for (int part = 0; part < parts.Count; part++)
        {
            product *= columns[starts[parts[part].Variable] + parts[part].Column];
        }

        return product;
    }

    private Alias? Broken(double[] columns, double[] terms) =>
        coding.Aliases.FirstOrDefault(alias => !alias.Holds(Product(alias.Term.Parts, columns), terms));

    private bool TryEncode(int variable, Cell value, Span<double> columns) =>
        (value.Text is not null || double.IsFinite(value.Number)) && coding.Variables[variable].TryEncode(value, columns);
}
