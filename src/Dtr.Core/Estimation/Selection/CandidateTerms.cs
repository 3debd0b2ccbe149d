namespace Dtr.Core;

/// <summary>One formula's candidates at a stage. Terms are known by their places in its coding, where the intercept is 0.</summary>
internal sealed class CandidateTerms
{
    private readonly Formula formula;
    private readonly Design columns;

    /// <param name="formula">The formula.</param>
    /// <param name="terms">Its columns as they are.</param>
    /// <param name="weights">The weights that centre them, so that no choice depends on a covariate's origin.</param>
    public CandidateTerms(Formula formula, Basis terms, double[] weights)
    {
        this.formula = formula;
        double total = weights.Total();
        columns = new Design(weights.Length, [.. terms.Columns.Columns.Select(Centred)]);

        Regressor Centred(Regressor column, int place) =>
            place == 0 ? column : column with { Centre = Vectors.Dot(column.Values, weights) / total };
    }

    /// <summary>Every column but the intercept.</summary>
    public Design Penalised => columns.Slice(1, columns.Width - 1);

    public Design Columns(IEnumerable<int> places) => columns.Only(places);

    public bool Holds(CandidateTerms other) =>
        !other.formula.Coding.Terms.Select(Name).Except(formula.Coding.Terms.Select(Name)).Any();

    /// <summary>This formula's terms that stand for some of another's: one of the same name, or else those of the same data columns.</summary>
    public IEnumerable<int> Matching(CandidateTerms other, IEnumerable<int> places) =>
        places.Select(place => other.formula.Coding.Terms[place]).SelectMany(term => Matching(term, other.formula));

    /// <summary>The intercept and those of some terms that the ones before them do not determine, among the patients with some weight.</summary>
    public int[] Independent(IEnumerable<int> places, double[] weights)
    {
        int[] others = [.. places.Where(place => place > 0).Distinct().Order()];
        double[] included = Array.ConvertAll(weights, weight => weight > 0 ? 1.0 : 0);
        bool[] isNew = others.Length == 0 ? [] : ColumnSpan.Extends(Columns([0]), Columns(others), included);
        return [0, .. others.Where((_, index) => isNew[index])];
    }

    private static string Name(Term term) => term.Name;

    private IEnumerable<int> Matching(Term term, Formula its)
    {
        ValueList<Term> terms = formula.Coding.Terms;
        IEnumerable<int> all = Enumerable.Range(0, terms.Count);
        if (all.FirstOrDefault(place => terms[place].Name == term.Name, -1) is >= 0 and int same)
        {
            return [same];
        }

        ValueList<string> read = its.ColumnsOf(term);
        return all.Where(place => formula.ColumnsOf(terms[place]).Equals(read));
    }
}
