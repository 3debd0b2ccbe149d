namespace Dtr.Core;

/// <summary>How a formula turns a history into numbers. A regime keeps it, so that new patients are coded as the data were.</summary>
internal sealed record Coding(ValueList<Variable> Variables, ValueList<Term> Terms)
{
    public static Coding Empty { get; } = new([], []);

    public bool HasIntercept => Terms.Count > 0 && Terms[0].Parts.Count == 0;

    /// <summary>The columns of an interaction that were left out, because the terms determine them.</summary>
    public ValueList<Alias> Aliases { get; init; } = [];

    /// <summary>This coding followed by some of another's terms. The other's variables follow this one's.</summary>
    public Coding With(Coding other, IEnumerable<Term> terms) =>
        new([.. Variables, .. other.Variables], [.. Terms, .. terms.Select(Renumbered)]);

    private Term Renumbered(Term term) =>
        term with
        {
            Parts = [.. term.Parts.Select(part => part with { Variable = part.Variable + Variables.Count })],
        };
}

/// <summary>
/// A column that, for every fitted patient, was the sum of the first terms times <paramref name="Weights"/>.
/// Where that fails for a new patient, as in a cell that nobody was in, the data say nothing about them.
/// </summary>
internal sealed record Alias(Term Term, ValueList<double> Weights)
{
    public bool Holds(double column, double[] terms)
    {
        double difference = column;
        double size = Math.Abs(column);
        for (int term = 0; term < Weights.Count; term++)
        {
            difference -= Weights[term] * terms[term];
            size += Math.Abs(Weights[term] * terms[term]);
        }

        return Math.Abs(difference) <= ColumnSpan.NegligibleWeight * size;
    }
}

/// <summary>A column of the design: the product of its parts, and 1 when it has none.</summary>
internal sealed record Term(string Name, ValueList<TermPart> Parts)
{
    public const string Intercept = Basis.Intercept;
}

/// <summary>One of a variable's columns: a factor's level, a basis function, or 0 for a plain number. Both count from 0.</summary>
internal sealed record TermPart(int Variable, int Column);

/// <summary>A variable of a formula. <paramref name="Source"/> is the text of the expression that it encodes.</summary>
internal abstract record Variable(string Source)
{
    public abstract int Width { get; }

    /// <summary>Writes the variable's <see cref="Width"/> columns for a value that is not missing. False for a level never seen.</summary>
    public abstract bool TryEncode(Cell value, Span<double> columns);
}

internal sealed record NumericVariable(string Source) : Variable(Source)
{
    public override int Width => 1;

    public override bool TryEncode(Cell value, Span<double> columns)
    {
        columns[0] = value.Number;
        return true;
    }
}

/// <summary>The powers from 1 up, as R's <c>poly(raw = TRUE)</c> gives them.</summary>
internal sealed record PowersVariable(string Source, int Degree) : Variable(Source)
{
    public override int Width => Degree;

    public override bool TryEncode(Cell value, Span<double> columns)
    {
        for (int power = 1; power <= Degree; power++)
        {
            columns[power - 1] = Math.Pow(value.Number, power);
        }

        return true;
    }
}

/// <summary>An indicator for each level. The levels are all numbers or all texts; terms usually leave out the first.</summary>
internal sealed record FactorVariable(string Source, ValueList<Cell> Levels) : Variable(Source)
{
    public override int Width => Levels.Count;

    public override bool TryEncode(Cell value, Span<double> columns)
    {
        int level = Levels.IndexOf(value);
        columns[..Width].Clear();
        if (level >= 0)
        {
            columns[level] = 1;
        }

        return level >= 0;
    }
}
