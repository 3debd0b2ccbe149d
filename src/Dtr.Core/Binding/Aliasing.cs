using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// An interaction of factors without its margins, such as site:sex, has a column for every cell, which is more than can be estimated.
/// This leaves out the ones to which R's <c>lm</c> gives NA. Collinearity anywhere else stays an error.
/// </summary>
internal static class Aliasing
{
    /// <summary>A column is aliased when its residual on the earlier columns is below this fraction of its norm.</summary>
    private const double Tolerance = 1e-10;

    public static Formula Resolve(Formula formula, FormulaReader reader, double[] included, string place, ICollection<Note> notes)
    {
        ValueList<Term> terms = formula.Coding.Terms;
        HashSet<ValueList<int>> cellMeans = [.. terms.Where(term => IsFirstCell(formula.Coding, term)).Select(Variables)];
        if (cellMeans.Count == 0)
        {
            return formula;
        }

        // R of the QR decomposition has the same inner products as the design, in far fewer rows.
        Matrix<double> triangle = reader.Terms(formula).Scaled(included).Triangle(terms.Count);
        var span = new ColumnSpan(terms.Count, Tolerance);
        List<Term> kept = [];
        List<Alias> aliases = [];
        foreach ((int index, Term term) in terms.Index())
        {
            if (span.TryAdd(triangle.Column(index), kept.Count) is { } weights && cellMeans.Contains(Variables(term)))
            {
                aliases.Add(new Alias(term, [.. weights]));
            }
            else
            {
                kept.Add(term);
            }
        }

        if (aliases.Count > 0)
        {
            string names = Listing.Of(aliases.Select(alias => alias.Term.Name));
            notes.Add(Note.Info($"{place}: There is no coefficient for {names}, which the other terms determine. R's lm gives NA there."));
        }

        return formula with { Coding = formula.Coding with { Terms = [.. kept], Aliases = [.. aliases] } };
    }

    private static ValueList<int> Variables(Term term) => [.. term.Parts.Select(part => part.Variable)];

    /// <summary>Whether two or more of a column's factors are at their first level, which only a term without its margins keeps.</summary>
    private static bool IsFirstCell(Coding coding, Term column) =>
        column.Parts.Count(part => part.Column == 0 && coding.Variables[part.Variable] is FactorVariable) >= 2;
}
