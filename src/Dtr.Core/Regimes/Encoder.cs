namespace Dtr.Core;

/// <summary>Turns one history into a formula's terms, by the coding that was learnt from the data.</summary>
internal sealed class Encoder
{
    private readonly Coding coding;
    private readonly Func<Cell[], Cell>[] sources;
    private readonly int[] starts;

    public Encoder(Coding coding, HistoryLayout layout)
    {
        this.coding = coding;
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

    /// <summary>The terms, or null when a value is missing, not finite or a level never seen.</summary>
    public double[]? Encode(Cell[] history)
    {
        double[] columns = new double[starts[^1]];
        for (int variable = 0; variable < sources.Length; variable++)
        {
            if (!TryEncode(variable, sources[variable](history), columns.AsSpan(starts[variable])))
            {
                return null;
            }
        }

        double[] terms = new double[coding.Terms.Count];
        for (int term = 0; term < terms.Length; term++)
        {
            ValueList<TermPart> parts = coding.Terms[term].Parts;
            terms[term] = 1;
            for (int part = 0; part < parts.Count; part++)
            {
                terms[term] *= columns[starts[parts[part].Variable] + parts[part].Column];
            }
        }

        return terms;
    }

    /// <summary>Says so if a history has a level that the data did not; otherwise null.</summary>
    public string? UnseenLevel(Cell[] history) =>
        (
            from variable in Enumerable.Range(0, sources.Length)
            let value = sources[variable](history)
            where !value.IsMissing && coding.Variables[variable] is FactorVariable factor && factor.Levels.IndexOf(value) < 0
            select $"{Inputs[variable].Text} is '{value.Label(Inputs[variable].Tree.Kind)}', a level that the data did not have"
        ).FirstOrDefault();

    private bool TryEncode(int variable, Cell value, Span<double> columns) =>
        (value.Text is not null || double.IsFinite(value.Number)) && coding.Variables[variable].TryEncode(value, columns);
}
