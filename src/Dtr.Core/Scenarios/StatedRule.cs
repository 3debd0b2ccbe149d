namespace Dtr.Core;

/// <summary>The best treatment at one stage, as a scenario's <c>optimal</c> states it.</summary>
/// <param name="Stage">The stage.</param>
/// <param name="Best">An option or a dose, in the parameters and the generated variables.</param>
internal sealed record StatedRule(BoundStage Stage, BoundExpression Best)
{
    public static ValueList<StatedRule> Bind(Scenario scenario, BoundModel model, ValueList<GeneratorStep> steps)
    {
        ModelRules.Require(scenario.Optimal.Count <= model.Stages.Count, "optimal is given for more stages than the model has.");
        var meanings = model.Source.Parameters.ToDictionary(each => each.Name, each => (Expression)new Constant(each.Name));
        foreach (GeneratorStep step in steps)
        {
            meanings[step.Variable.Name] = step.Variable;
        }

        var scope = new NamedScope(meanings);
        return
        [
            .. model
                .Stages.Zip(scenario.Optimal)
                .Where(pair => pair.Second.Length > 0)
                .Select(pair => ProblemException.At($"{pair.First.Title}, optimal", () => Bind(pair.First, pair.Second, scope))),
        ];
    }

    /// <summary>What it gives a fresh patient; null for one who is not eligible, and so keeps the treatment generated.</summary>
    public Func<Cell[], Cell?> Compile(Func<Expression, Func<Cell[], Cell>> compile)
    {
        Func<Cell[], Cell> Condition(BoundExpression? condition) => compile(condition?.Tree ?? Literal.Of(1));

        Func<Cell[], Cell> eligible = Condition(Stage.Eligible);
        Func<Cell[], Cell> best = compile(Best.Tree);
        Func<Cell[], Cell>[] limits = [.. (Stage.Dose?.Ends ?? Stage.Feasible.AsEnumerable()).Select(Condition)];
        return values =>
            eligible(values).Number switch
            {
                0 => (Cell?)null,
                double.NaN => throw Invalid("eligible is missing for a fresh patient."),
                _ when Stage.Dose is null => Option(best(values), option =>
                    limits[option](values).Number is not (0 or double.NaN)
                ),
                _ => Dose(best(values).Number, limits[0](values).Number, limits[1](values).Number),
            };
    }

    private static StatedRule Bind(BoundStage stage, string text, IScope scope) =>
        new(stage, stage.Dose is null ? ExpressionBinder.Any(text, scope) : ExpressionBinder.Numeric(text, scope));

    private Cell Option(Cell stated, Predicate<int> isFeasible)
    {
        int option = TreatmentLabels.Match(Stage.Options, stated, Best.Tree.Kind);
        if (option >= 0 && isFeasible(option))
        {
            return Stage.Options[option];
        }

        string given = stated.IsMissing ? "NA" : $"'{stated.Label(Best.Tree.Kind)}'";
        string why = option < 0 ? $"is not among the options {Listing.Quoted(Stage.Labels)}" : "is not feasible for them";
        throw Invalid($"It gives a fresh patient {given}, which {why}.");
    }

    private Cell Dose(double stated, double least, double greatest) =>
        !double.IsNaN(stated) && least <= greatest
            ? Math.Clamp(stated, least, greatest)
            : throw Invalid("It gives a fresh patient no dose, or their range is empty.");

    private ProblemException Invalid(string message) =>
        ProblemException.Estimation(FailureCause.InvalidValue, $"{Stage.Title}, optimal: {message}");
}

/// <summary>A scenario's optimal regime.</summary>
/// <param name="OfTruth">The regime of the true coefficients. Its rule at a stage that has none means nothing.</param>
/// <param name="Stated">The rules that take the place of its own, those stages' among them.</param>
internal sealed record OptimalRegime(Regime OfTruth, ValueList<StatedRule> Stated);
