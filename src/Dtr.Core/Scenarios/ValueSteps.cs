namespace Dtr.Core;

/// <summary>Rearranges a generator for fresh patients whose treatments a regime sets.</summary>
internal static class ValueSteps
{
    /// <summary>The steps with each treatment after all that its stage reads, and with nobody dropping out or censored.</summary>
    public static ValueList<GeneratorStep> Arrange(ValueList<GeneratorStep> steps, BoundModel model, ValueList<StatedRule> stated)
    {
        model = model with { Stages = [.. model.Stages.Select(stage => WithInputsOf(stated, stage))] };
        List<Expression> wanted = [.. model.OutcomeParts.Concat(model.Stages.SelectMany(RuleInputs)).Select(input => input.Tree)];
        HashSet<string> needed = Sources(steps, wanted.SelectMany(expression => expression.ColumnNames()));

        // Only is.na and %in% can tell a missing value from the one that it hides. An NA that they test is informative and stays,
        // as does the treatment of a patient who faced no decision. Any other only masks a value, which the regime's mean needs.
        HashSet<string> tested = Sources(
            steps,
            steps
                .Where(step => needed.Contains(step.Variable.Name))
                .SelectMany(step => step.Arguments)
                .Concat(wanted)
                .SelectMany(expression => expression.Parts())
                .Where(part => part is Apply { Operation: Operation.IsMissing or Operation.In })
                .Concat(Reaching(model))
                .SelectMany(part => part.ColumnNames()),
            stopAt: [.. model.Stages.Where(stage => stage.Eligible is null).Select(stage => stage.Treatment.Name)]
        );
        needed.ExceptWith(tested.Concat(model.Stages.Select(stage => stage.Treatment.Name)));
        return
        [
            .. Ordered(steps, model)
                .Select(Uncensoring.Lifted)
                .Select(step =>
                    needed.Contains(step.Variable.Name) ? step with { Arguments = [.. step.Arguments.Select(Revealed)] } : step
                ),
        ];
    }

    /// <summary>Some variables and all that they are made from, except by way of those in <paramref name="stopAt"/>.</summary>
    public static HashSet<string> Sources(
        ValueList<GeneratorStep> steps,
        IEnumerable<string> names,
        HashSet<string>? stopAt = null
    )
    {
        HashSet<string> sources = [.. names];
        foreach (
            GeneratorStep step in steps
                .Reverse()
                .Where(step => sources.Contains(step.Variable.Name) && stopAt?.Contains(step.Variable.Name) != true)
        )
        {
            sources.UnionWith(step.Reads);
        }

        return sources;
    }

    private static BoundStage WithInputsOf(ValueList<StatedRule> stated, BoundStage stage) =>
        stage with
        {
            RuleInputs = [.. stated.Where(rule => rule.Stage.Number == stage.Number).Select(rule => rule.Best)],
        };

    /// <summary>With survival, an NA in a later stage's eligible says that the patient did not get there, and hides nothing.</summary>
    private static IEnumerable<Expression> Reaching(BoundModel model) =>
        model.Survival is null ? [] : model.Stages.Skip(1).Select(stage => stage.Eligible?.Tree).OfType<Expression>();

    private static IEnumerable<BoundExpression> RuleInputs(BoundStage stage) =>
        stage.Conditions.Concat(stage.RuleExpressions).Concat(stage.Dose?.Ends ?? []).Concat(stage.RuleInputs);

    private static Expression Revealed(Expression expression) =>
        expression switch
        {
            Apply { Operation: Operation.IfElse, Arguments: [_, Literal { Value.IsMissing: true }, var hidden] } => Revealed(
                hidden
            ),
            Apply { Operation: Operation.IfElse, Arguments: [_, var hidden, Literal { Value.IsMissing: true }] } => Revealed(
                hidden
            ),
            Apply apply => apply with { Arguments = [.. apply.Arguments.Select(Revealed)] },
            _ => expression,
        };

    private static List<GeneratorStep> Ordered(ValueList<GeneratorStep> steps, BoundModel model)
    {
        List<GeneratorStep> ordered = [];
        HashSet<string> placed = [];
        foreach (BoundStage stage in model.Stages)
        {
            HashSet<string> future = [.. model.Stages.Skip(stage.Number - 1).Select(later => later.Treatment.Name)];
            foreach (
                string read in stage
                    .Conditions.Concat(stage.History)
                    .SelectMany(expression => expression.Tree.ColumnNames())
                    .Distinct()
            )
            {
                if (Place(read).FirstOrDefault(future.Contains) is { } treatment)
                {
                    throw ProblemException.Model(
                        $"{stage.Title} uses '{read}', which generate makes from '{treatment}'. That is not known at the decision."
                    );
                }
            }

            if (
                Place(stage.Treatment.Name).FirstOrDefault(name => name != stage.Treatment.Name && future.Contains(name)) is
                { } early
            )
            {
                throw ProblemException.Model(
                    $"{stage.Title}: generate makes it from the later treatment '{early}'. List the stages in time order."
                );
            }
        }

        return [.. ordered, .. steps.Where(step => !placed.Contains(step.Variable.Name))];

        // Places a variable after all that it is made from, and gives the names newly placed.
        List<string> Place(string name)
        {
            HashSet<string> needed = Sources(steps, [name], stopAt: placed);
            List<GeneratorStep> added =
            [
                .. steps.Where(step => needed.Contains(step.Variable.Name) && placed.Add(step.Variable.Name)),
            ];
            ordered.AddRange(added);
            return added.ConvertAll(step => step.Variable.Name);
        }
    }
}
