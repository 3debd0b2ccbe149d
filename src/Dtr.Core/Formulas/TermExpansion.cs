namespace Dtr.Core;

/// <summary>Expands a formula's operators into terms, each a sorted set of variables, in the order that R gives them.</summary>
internal sealed class TermExpansion
{
    private readonly SourceText source;
    private readonly IScope scope;
    private readonly int mostTerms;
    private readonly Dictionary<string, int> known = [];
    private bool adding = true;

    public TermExpansion(SourceText source, Syntax formula, IScope scope, int mostTerms)
    {
        (this.source, this.scope, this.mostTerms) = (source, scope, mostTerms);
        Terms = [.. Expand(formula).OrderBy(term => term.Count)];
    }

    /// <summary>The variables in order of first appearance, those that were later removed included.</summary>
    public List<Syntax> Variables { get; } = [];

    public List<CallSyntax> Offsets { get; } = [];

    public ValueList<ValueList<int>> Terms { get; }

    public bool HasIntercept { get; private set; } = true;

    private static ValueList<int> Union(IEnumerable<int> a, IEnumerable<int> b) => [.. a.Union(b).Order()];

    private List<ValueList<int>> Expand(Syntax syntax)
    {
        switch (syntax)
        {
            case NumberSyntax { Value: 0 or 1 } number:
                HasIntercept = (number.Value == 1) == adding;
                return [];
            case GroupSyntax { Inner: BinarySyntax { Operator: "<" or "<=" or ">" or ">=" or "==" or "!=" } comparison }:
                return
                [
                    [Variable(comparison)],
                ];
            case GroupSyntax group:
                return Expand(group.Inner);
            case UnarySyntax { Operator: "+" } plus:
                return Expand(plus.Operand);
            case UnarySyntax { Operator: "-" } minus:
                Removed(minus.Operand);
                return [];
            case BinarySyntax { Operator: "+" or "-" or "*" or ":" or "/" or "^" } binary:
                return Bounded(Combine(binary), binary);
            case CallSyntax { Name: "offset" } offset when adding:
                Offsets.Add(offset);
                return [];
            case NameSyntax { Name: ".", Quoted: false }:
                throw source.Error(
                    syntax.Span,
                    "'.' would bring in columns that are not known at the decision. List the covariates, or write columns(first, last) or starts_with('prefix')."
                );
            case CallSyntax call when ColumnSets.Of(call, source, scope) is { } columns:
                return Bounded(columns.Select(column => (ValueList<int>)[Variable(column)]), call);
            case NameSyntax or CallSyntax:
                return
                [
                    [Variable(syntax)],
                ];
            default:
                throw source.Error(
                    syntax.Span,
                    "This is not a term. Put arithmetic and comparisons inside I(), as in I(age > 60)."
                );
        }
    }

    private IEnumerable<ValueList<int>> Combine(BinarySyntax binary)
    {
        int offsets = Offsets.Count;
        List<ValueList<int>> left = Expand(binary.Left);
        List<ValueList<int>> right = binary.Operator switch
        {
            "^" => [],
            "-" => Removed(binary.Right),
            _ => Expand(binary.Right),
        };
        if (binary.Operator is not ("+" or "-") && Offsets.Count > offsets)
        {
            throw source.Error(Offsets[offsets].Span, "An offset cannot be crossed with other terms.");
        }

        return binary.Operator switch
        {
            "+" => left.Concat(right),
            "-" => left.Except(right),
            ":" => Crossed(left, right),
            "*" => left.Concat(right).Concat(Crossed(left, right)),
            "/" => left.Concat(right.Select(term => Union(term, left.SelectMany(outer => outer)))),
            _ => Power(left, binary),
        };
    }

    private static IEnumerable<ValueList<int>> Crossed(List<ValueList<int>> left, List<ValueList<int>> right) =>
        left.SelectMany(first => right.Select(second => Union(first, second)));

    private List<ValueList<int>> Power(List<ValueList<int>> terms, BinarySyntax power)
    {
        if (power.Right is not NumberSyntax { Value: >= 1 } order || !double.IsInteger(order.Value))
        {
            throw source.Error(
                power.Right.Span,
                "In a formula, ^ takes a whole number: the highest order of interaction. For a power use I()."
            );
        }

        if (power.Left is NameSyntax or CallSyntax { Name: "scale" } && order.Value > 1)
        {
            // R reads this as the variable alone, which is never what was meant.
            throw source.Error(
                power.Span,
                $"In a formula, ^ crosses terms and does not raise to a power. Write I({Deparser.Write(power)})."
            );
        }

        List<ValueList<int>> result = terms;
        for (int step = 1, before = 0; step < order.Value && result.Count > before; step++)
        {
            before = result.Count;
            result = Bounded(Crossed(terms, result), power);
        }

        return result;
    }

    private List<ValueList<int>> Removed(Syntax syntax)
    {
        adding = !adding;
        List<ValueList<int>> terms = Expand(syntax);
        adding = !adding;
        return terms;
    }

    private List<ValueList<int>> Bounded(IEnumerable<ValueList<int>> terms, Syntax syntax)
    {
        List<ValueList<int>> distinct = [.. terms.Distinct().Take(mostTerms + 1)];
        return distinct.Count <= mostTerms
            ? distinct
            : throw source.Error(syntax.Span, $"This expands to more than the limit of {Numerals.Count(mostTerms, "term")}.");
    }

    private int Variable(Syntax syntax)
    {
        string label = Deparser.Write(syntax);
        if (known.TryAdd(label, Variables.Count))
        {
            Variables.Add(syntax);
        }

        return known[label];
    }
}
