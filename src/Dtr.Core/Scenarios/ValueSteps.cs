namespace Dtr.Core;

/// <summary>Rearranges a generator for fresh patients whose treatments a regime sets.</summary>
internal static class ValueSteps
{
    /// <summary>The steps with each treatment after all that its stage reads, and with nobody dropping out.</summary>
    public static ValueList<GeneratorStep> Arrange(ValueList<GeneratorStep> steps, BoundModel model)
    {
        // A missing value that something tests for is part of the story; any other only hides a value, which the regime's mean needs.
        HashSet<string> tested = [.. steps.SelectMany(step => step.Arguments)
            .Concat(model.Stages.SelectMany(stage => stage.Conditions.Concat(stage.History)).Append(model.Outcome).Select(expression => expression.Tree))
            .SelectMany(expression => expression.Parts()).Where(part => part is Apply { Operation: Operation.IsMissing }).SelectMany(part => part.ColumnNames())];
        List<GeneratorStep> arranged = [];
        foreach (GeneratorStep step in Ordered(steps, model))
        {
            GeneratorStep revealed = tested.Contains(step.Variable.Name) ? step : step with { Arguments = [.. step.Arguments.Select(Revealed)] };
            arranged.Add(GeneratorBinder.Traced(revealed, arranged));
        }

        return [.. arranged];
    }

    private static Expression Revealed(Expression expression) => expression switch
    {
        Apply { Operation: Operation.IfElse, Arguments: [_, Literal { Value.IsMissing: true }, var hidden] } => Revealed(hidden),
        Apply { Operation: Operation.IfElse, Arguments: [_, var hidden, Literal { Value.IsMissing: true }] } => Revealed(hidden),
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
            foreach (string read in stage.Conditions.Concat(stage.History).SelectMany(expression => expression.Tree.ColumnNames()).Distinct())
            {
                if (Place(read).FirstOrDefault(future.Contains) is { } treatment)
                {
                    throw ProblemException.Model($"{stage.Title} uses '{read}', which generate makes from '{treatment}'. That is not known at the decision.");
                }
            }

            if (Place(stage.Treatment.Name).FirstOrDefault(name => name != stage.Treatment.Name && future.Contains(name)) is { } early)
            {
                throw ProblemException.Model($"{stage.Title}: generate makes it from the later treatment '{early}'. List the stages in time order.");
            }
        }

        return [.. ordered, .. steps.Where(step => !placed.Contains(step.Variable.Name))];

        // Places a variable after all that it is made from, and gives the names newly placed.
        List<string> Place(string name)
        {
            HashSet<string> needed = [name];
            foreach (GeneratorStep step in steps.Reverse().Where(step => needed.Contains(step.Variable.Name) && !placed.Contains(step.Variable.Name)))
            {
                needed.UnionWith(step.Reads);
            }

            List<GeneratorStep> added = [.. steps.Where(step => needed.Contains(step.Variable.Name) && placed.Add(step.Variable.Name))];
            ordered.AddRange(added);
            return added.ConvertAll(step => step.Variable.Name);
        }
    }
}
