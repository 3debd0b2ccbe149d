namespace Dtr.Core;

/// <summary>Something that a tree may ask about: a variable of the contrast, or one column of an interaction.</summary>
/// <param name="Column">Its values, under the text of the expression that gives them.</param>
/// <param name="Variables">The variables that it reads.</param>
/// <param name="Time">What its numbers stand for, if they count days.</param>
internal sealed record TreeFeature(SearchFeature Column, ValueList<Variable> Variables, TimeKind Time = TimeKind.None)
{
    /// <summary>
    /// A stage's features, in the order of the contrast's terms. A factor is one feature whatever its reference level, and a polynomial
    /// or a spline is the number that it curves in, since nobody could apply a threshold on a basis function.
    /// </summary>
    public static List<TreeFeature> Of(Cohort cohort, StageData stage)
    {
        Formula contrast = stage.Stage.Contrast;
        var reader = new FormulaReader(cohort.Reader, stage.Active);
        Input[] inputs = [.. contrast.Variables.Zip(contrast.Coding.Variables, Read)];
        return
        [
            .. contrast
                .Coding.Terms.Where(term => term.Parts.Count > 0)
                .Select(term => term.Parts is [var only] ? inputs[only.Variable].Alone() : Product(term, inputs))
                .DistinctBy(feature => feature.Column.Name),
        ];

        Input Read(FormulaVariable variable, Variable coded)
        {
            if (coded is not FactorVariable factor)
            {
                return new Input(variable.Source, new NumericVariable(coded.Source), reader.Numbers(variable.Source.Tree))
                {
                    Underlying = variable.HasSummary ? Underlying(variable.Source, reader, stage) : null,
                };
            }

            Func<int, Cell> value = cohort.Reader.Compile(variable.Source.Tree);
            double[] levels = Vectors.Of(stage.Size, row => stage.Active[row] == 0 ? 0 : factor.Levels.IndexOf(value(row)));
            return new Input(variable.Source, factor, levels);
        }
    }

    /// <summary>The column behind a variable such as scale(age), if it puts the patients in the same order. It has the reader's units.</summary>
    private static Input? Underlying(BoundExpression source, FormulaReader reader, StageData stage)
    {
        if (source.Tree.Parts().OfType<ColumnValue>().Distinct().ToList() is not [{ Kind: ColumnKind.Number } column])
        {
            return null;
        }

        (double[] own, double[] values) = (reader.Numbers(column), reader.Numbers(source.Tree));
        double[] inOrder = [.. stage.Rows.DistinctBy(row => own[row]).OrderBy(row => own[row]).Select(row => values[row])];
        string name = Deparser.Name(column.Name);
        return double.IsFinite(own.Total()) && inOrder.Zip(inOrder.Skip(1)).All(pair => pair.First < pair.Second)
            ? new Input(new BoundExpression(name, column), new NumericVariable(name), own)
            : null;
    }

    private static TreeFeature Product(Term term, Input[] inputs)
    {
        List<(string Text, double[] Values)> parts = [.. term.Parts.Select(part => inputs[part.Variable].Part(part.Column))];
        return new TreeFeature(
            new SearchFeature(
                string.Join(" * ", parts.Select(part => part.Text)),
                parts.Select(part => part.Values).Aggregate(Vectors.Times)
            ),
            [.. term.Parts.Select(part => inputs[part.Variable].Variable)]
        );
    }

    /// <summary>A variable, with each patient's number or the place of their level.</summary>
    private sealed record Input(BoundExpression Source, Variable Variable, double[] Values)
    {
        public Input? Underlying { get; init; }

        public TreeFeature Alone() =>
            Underlying?.Alone()
            ?? new(
                new SearchFeature(Variable.Source, Values, (Variable as FactorVariable)?.Levels.Count ?? 0),
                [Variable],
                Source.Tree.Time
            );

        public (string Text, double[] Values) Part(int column) =>
            Variable is FactorVariable factor
                ? (
                    Monomials.Indicator(Source, factor.Levels[column]),
                    Array.ConvertAll(Values, level => level == column ? 1.0 : 0)
                )
                : (Monomials.Operand(Source), Values);
    }
}
