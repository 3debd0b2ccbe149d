namespace Dtr.Core;

/// <summary>A formula whose names are resolved. Its <see cref="Coding"/> is empty until it has been learnt from a stage's patients.</summary>
/// <param name="Variables">The variables, which are also the coding's, in the same order.</param>
/// <param name="Terms">The terms, each a sorted set of variables.</param>
/// <param name="HasIntercept">Whether a column of ones comes first.</param>
/// <param name="Offsets">What is added with a coefficient of 1.</param>
internal sealed record Formula(
    ValueList<FormulaVariable> Variables,
    ValueList<ValueList<int>> Terms,
    bool HasIntercept,
    ValueList<BoundExpression> Offsets
)
{
    /// <summary>No columns at all, for a part that is written as a nonlinear expression.</summary>
    public static Formula None { get; } = new([], [], false, []);

    public Coding Coding { get; init; } = Coding.Empty;

    /// <summary>The limit on the coding's terms.</summary>
    public int MostTerms { get; init; } = Limits.Terms;

    public IEnumerable<BoundExpression> Expressions => Variables.Select(variable => variable.Source).Concat(Offsets);

    /// <summary>The learnt formula with just some of its coding's terms, by place, and just the variables that they use.</summary>
    public Formula Only(IEnumerable<int> places)
    {
        List<Term> kept = [.. places.Select(place => Coding.Terms[place])];
        List<int> used = [.. kept.SelectMany(term => term.Parts).Select(part => part.Variable).Distinct().Order()];
        ValueList<Term> terms = [.. kept.Select(term => term with { Parts = [.. term.Parts.Select(Renumbered)] })];
        return this with
        {
            Variables = [.. used.Select(variable => Variables[variable])],
            Terms =
            [
                .. terms
                    .Where(term => term.Parts.Count > 0)
                    .Select(term => term.Parts.Select(part => part.Variable).ToValueList())
                    .Distinct(),
            ],
            Coding = new Coding([.. used.Select(variable => Coding.Variables[variable])], terms),
        };

        TermPart Renumbered(TermPart part) => part with { Variable = used.BinarySearch(part.Variable) };
    }

    /// <summary>The data's columns that one of the coding's terms reads, in order of name.</summary>
    public ValueList<string> ColumnsOf(Term term) =>
        [
            .. term
                .Parts.SelectMany(part => Variables[part.Variable].Source.Tree.ColumnNames())
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];

    public static Formula Bind(string text, IScope scope, int mostTerms = Limits.Terms)
    {
        var source = new SourceText(text);
        var expansion = new TermExpansion(source, Parser.Formula(source), scope, mostTerms);
        var binder = new ExpressionBinder(source, scope);

        // A variable that was removed again is still checked, since a misspelling would leave the real one in.
        List<FormulaVariable> all = [.. expansion.Variables.Select(variable => FormulaVariable.Bind(variable, binder))];
        List<int> used = [.. expansion.Terms.SelectMany(term => term).Distinct().Order()];
        return new Formula(
            [.. used.Select(index => all[index])],
            [.. expansion.Terms.Select(term => term.Select(index => used.BinarySearch(index)).ToValueList())],
            expansion.HasIntercept,
            [
                .. expansion
                    .Offsets.Select(call => call.Match(source, 1, "object")[0]!)
                    .Select(offset => new BoundExpression(Deparser.Write(offset), binder.Number(offset)))
                    .Distinct(),
            ]
        )
        {
            MostTerms = mostTerms,
        };
    }
}
