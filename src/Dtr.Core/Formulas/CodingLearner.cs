namespace Dtr.Core;

/// <summary>Learns a formula's levels, knots and columns from a stage's patients, by the rules of R's <c>model.matrix</c>.</summary>
internal static class CodingLearner
{
    /// <summary>
    /// <paramref name="values"/> gives an expression's values among the patients, none missing. <paramref name="preferredOrder"/> gives
    /// the levels that come first, which are a text treatment's options.
    /// </summary>
    public static Formula Learn(
        Formula formula,
        Func<Expression, IEnumerable<Cell>> values,
        Func<Expression, IEnumerable<Cell>> preferredOrder,
        ICollection<Note> notes
    )
    {
        formula = formula with
        {
            Variables = [.. formula.Variables.Select(variable => variable.Pending?.Learn(values) ?? variable)],
        };
        ValueList<Variable> variables =
        [
            .. formula.Variables.Select(variable =>
                variable.Shape switch
                {
                    VariableShape.Number => (Variable)new NumericVariable(variable.Source.Text),
                    VariableShape.Factor => Factor(
                        variable,
                        values(variable.Source.Tree),
                        preferredOrder(variable.Source.Tree),
                        notes
                    ),
                    _ => Curve(variable, [.. values(variable.Source.Tree).Select(value => value.Number)]),
                }
            ),
        ];
        ValueList<Term> terms = [.. Columns(formula, variables).Take(formula.MostTerms + 1)];
        return terms.Count <= formula.MostTerms
            ? formula with
            {
                Coding = new Coding(variables, terms),
            }
            : throw ProblemException.Model(
                $"The formula has more than the limit of {Numerals.Count(formula.MostTerms, "column")}."
            );
    }

    private static FactorVariable Factor(
        FormulaVariable variable,
        IEnumerable<Cell> values,
        IEnumerable<Cell> preferred,
        ICollection<Note> notes
    )
    {
        List<Cell> seen = [.. values.Distinct().Take(Limits.Levels + 1)];
        ColumnKind kind = variable.Source.Tree.Kind;
        if (seen.Count > Limits.Levels)
        {
            throw ProblemException.Model(
                $"{variable.Label} has more than the limit of {Limits.Levels} levels. Is it an identifier, or a date?"
            );
        }

        if (seen.Count == 1)
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"{variable.Label} is '{seen[0].Label(kind)}' for every patient here, so its effect cannot be estimated. Remove it from the formula."
            );
        }

        seen.Sort(
            variable.SortsAsText
                ? (a, b) => LabelOrder.Compare(Cell.Of(a.Label(kind)), Cell.Of(b.Label(kind)))
                : LabelOrder.Compare
        );
        foreach (
            IGrouping<string, string> alike in seen.Select(level => level.Text)
                .OfType<string>()
                .GroupBy(text => text, StringComparer.OrdinalIgnoreCase)
        )
        {
            if (alike.Count() > 1)
            {
                notes.Add(
                    Note.Warning(
                        $"{variable.Label} has the levels '{string.Join("' and '", alike)}', which differ only in letter case. They are kept apart."
                    )
                );
            }
        }

        return new FactorVariable(variable.Source.Text, [.. variable.Given.Concat(preferred).Intersect(seen).Union(seen)]);
    }

    private static Variable Curve(FormulaVariable variable, double[] values)
    {
        if (values.Distinct().Take(variable.Degree + 1).Count() <= variable.Degree)
        {
            throw ProblemException.Estimation(
                FailureCause.SingularDesign,
                $"{variable.Label} needs more than {Numerals.Count(variable.Degree, "different value")} of {variable.Source.Text}."
            );
        }

        string source = variable.Source.Text;
        return variable.Shape switch
        {
            VariableShape.Polynomial => PolynomialVariable.Learn(source, variable.Degree, values),
            VariableShape.Powers => new PowersVariable(source, variable.Degree),
            VariableShape.Spline => new SplineVariable(source, Knots(variable, variable.Degree - 1, values)),
            _ => new BSplineVariable(
                source,
                variable.PieceDegree,
                Knots(variable, variable.Degree - variable.PieceDegree, values)
            ),
        };
    }

    /// <summary>The boundary is the data's range, and the inner knots are quantiles within it, unless the formula gives them.</summary>
    private static ValueList<double> Knots(FormulaVariable spline, int inner, double[] values)
    {
        (double lower, double upper) = spline.Boundary is [var first, var last] ? (first, last) : (values.Min(), values.Max());
        double[] inside = [.. values.Where(x => x >= lower && x <= upper).DefaultIfEmpty(lower).Order()];
        IEnumerable<double> knots =
            spline.Given.Count > 0
                ? spline.Given.Select(knot => knot.Number)
                : NumberList.Spaced(0, 1, inner + 2)[1..^1].Select(probability => Summaries.Quantile(inside, probability));
        return [lower, .. knots, upper];
    }

    private static IEnumerable<Term> Columns(Formula formula, ValueList<Variable> variables)
    {
        var intercept = new Term(Term.Intercept, []);
        if (formula.HasIntercept)
        {
            yield return intercept;
        }

        bool spansConstant = formula.HasIntercept;
        for (int position = 0; position < formula.Terms.Count; position++)
        {
            ValueList<int> term = formula.Terms[position];
            List<Term> columns = [intercept];
            foreach (int index in term)
            {
                // A factor loses its first level where the term without it is already in the model. With no intercept, the first keeps all.
                bool isFactor = variables[index] is FactorVariable;
                bool marginIsPresent =
                    term.Count == 1
                    || (
                        isFactor
                        && formula
                            .Terms.Take(position)
                            .Any(earlier => term.All(other => other == index || earlier.Contains(other)))
                    );
                int first = isFactor && spansConstant && marginIsPresent ? 1 : 0;
                spansConstant |= isFactor;

                List<Term> partial = columns;
                columns =
                [
                    .. Enumerable
                        .Range(first, variables[index].Width - first)
                        .SelectMany(column =>
                            partial.Select(start => Extend(start, formula.Variables[index], variables[index], new(index, column)))
                        )
                        .Take(formula.MostTerms + 1),
                ];
            }

            foreach (Term column in columns)
            {
                yield return column;
            }
        }
    }

    private static Term Extend(Term start, FormulaVariable written, Variable variable, TermPart part)
    {
        string suffix =
            variable is FactorVariable factor ? written.Source.Tree.Label(factor.Levels[part.Column])
            : variable.Width > 1 ? Numerals.Exact(part.Column + 1)
            : "";
        return new Term((start.Parts.Count == 0 ? "" : start.Name + ":") + written.Label + suffix, [.. start.Parts, part]);
    }
}
