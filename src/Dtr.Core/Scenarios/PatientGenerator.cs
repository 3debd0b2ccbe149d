namespace Dtr.Core;

/// <summary>Generates patients one at a time: the reference implementation of the engine's generator.</summary>
internal sealed class PatientGenerator
{
    private readonly ValueList<GeneratorStep> steps;
    private readonly ValueList<Parameter> parameters;
    private readonly Dictionary<string, int> slots;
    private readonly Func<Cell[], Cell>[][] arguments;

    public PatientGenerator(ValueList<GeneratorStep> steps, ValueList<Parameter> parameters)
    {
        (this.steps, this.parameters) = (steps, parameters);
        slots = steps.Index().ToDictionary(entry => entry.Item.Variable.Name, entry => entry.Index);
        arguments = [.. steps.Select(step => step.Arguments.Select(Compile).ToArray())];
    }

    /// <summary>A table with a column for each step.</summary>
    public Table Generate(int patients, long seed, Purpose purpose, uint replicate, int clusterSize = 1)
    {
        Column[] columns =
        [
            .. steps.Select(step =>
                step.Variable.Kind == ColumnKind.Text
                    ? new Column(step.Variable.Name, new string?[patients])
                    : new Column(step.Variable.Name, step.Variable.Kind, new double[patients])
            ),
        ];
        var values = new Cell[steps.Count];
        var stream = new RandomStream(seed, purpose, replicate, 0);
        for (int patient = 0; patient < patients; patient++)
        {
            for (int step = 0; step < steps.Count; step++)
            {
                values[step] = Run(
                    step,
                    values,
                    stream,
                    steps[step] is { IsPerCluster: true } or { IsDraw: false } ? patient / clusterSize : patient
                );
                if (columns[step].Kind == ColumnKind.Text)
                {
                    columns[step].Texts[patient] = values[step].Text;
                }
                else
                {
                    columns[step].Numbers[patient] = values[step].Number;
                }
            }
        }

        return new Table([.. columns], patients) { DescribeRow = row => $"generated patient {row + 1}" };
    }

    /// <summary>The outcomes of patients whose treatments a regime sets. One who is not eligible keeps the treatment generated.</summary>
    public double[] Outcomes(Regime regime, TrueOutcome outcome, int patients, long seed, uint replicate) =>
        Outcomes(RulesOf(regime), outcome, patients, seed, replicate);

    /// <summary>The same for the optimal regime.</summary>
    public double[] Outcomes(OptimalRegime regime, TrueOutcome outcome, int patients, long seed, uint replicate)
    {
        Func<Cell[], Cell?>?[] rules = RulesOf(regime.OfTruth);
        foreach (StatedRule rule in regime.Stated)
        {
            rules[slots[rule.Stage.Treatment.Name]] = rule.Compile(Compile);
        }

        return Outcomes(rules, outcome, patients, seed, replicate);
    }

    /// <summary>The same for a regime that the trial embeds.</summary>
    public double[] Outcomes(EmbeddedRegime regime, TrueOutcome outcome, int patients, long seed, uint replicate)
    {
        var rules = new Func<Cell[], Cell?>?[steps.Count];
        foreach (BoundStage stage in regime.Cohort.Model.Stages)
        {
            rules[slots[stage.Treatment.Name]] = new EmbeddedRule(regime, stage, Compile).Decide;
        }

        return Outcomes(rules, outcome, patients, seed, replicate);
    }

    /// <summary>An expression for some fresh patients who keep the treatments generated; NaN where it is missing.</summary>
    public double[] AsGenerated(Expression expression, int patients) =>
        Measure(new Func<Cell[], Cell?>?[steps.Count], expression, patients, seed: 0, replicate: 0);

    private static Cell? Decide(Decider decider, int[] inputs, Cell[] values) =>
        decider.Decide(Array.ConvertAll(inputs, slot => values[slot]), explained: false) switch
        {
            Treat treat => decider.Options[decider.Rule.Options.IndexOf(treat.Option)],
            GiveDose dose => dose.Dose,
            Undetermined undetermined => throw Invalid(
                $"The regime has no recommendation for a fresh patient: {undetermined.Reason}."
            ),
            _ => (Cell?)null,
        };

    private Func<Cell[], Cell?>?[] RulesOf(Regime regime)
    {
        int[] inputs = [.. regime.Definition.Inputs.Select(input => slots[input.Name])];
        var rules = new Func<Cell[], Cell?>?[steps.Count];
        foreach (Decider decider in regime.Deciders)
        {
            rules[slots[decider.Rule.Treatment]] = values => Decide(decider, inputs, values);
        }

        return rules;
    }

    private double[] Outcomes(Func<Cell[], Cell?>?[] rules, TrueOutcome outcome, int patients, long seed, uint replicate)
    {
        double[] outcomes = Measure(rules, outcome.Tree, patients, seed, replicate);
        return Array.TrueForAll(outcomes, double.IsFinite) ? outcomes : throw Invalid(outcome.WhyAbsent);
    }

    /// <summary>A step with a rule takes the rule's value, where it gives one.</summary>
    private double[] Measure(Func<Cell[], Cell?>?[] rules, Expression expression, int patients, long seed, uint replicate)
    {
        Func<Cell[], Cell> measure = Compile(expression);
        var values = new Cell[steps.Count];
        var stream = new RandomStream(seed, Purpose.ValuePatients, replicate, 0);
        return Vectors.Of(patients, patient =>
        {
            for (int step = 0; step < steps.Count; step++)
            {
                values[step] = rules[step]?.Invoke(values) ?? Run(step, values, stream, patient);
            }

            return measure(values).Number;
        });
    }

    private static ProblemException Invalid(string message) => ProblemException.Estimation(FailureCause.InvalidValue, message);

    private static string? Fault(Distribution distribution, ReadOnlySpan<double> given) =>
        distribution switch
        {
            Distribution.Normal or Distribution.Lognormal when given[1] < 0 => "a negative standard deviation",
            Distribution.Bernoulli when given[0] is < 0 or > 1 => "a probability outside 0 to 1",
            Distribution.Uniform when given[0] > given[1] => "a minimum above its maximum",
            Distribution.Exponential when given[0] <= 0 => "a rate that is not positive",
            Distribution.Weibull when given[0] <= 0 || given[1] <= 0 => "a shape or scale that is not positive",
            Distribution.Categorical
                when given.ToArray() is var weights && (weights.Min() < 0 || weights.Sum() is 0 or double.PositiveInfinity) =>
                "weights that are negative, infinite or all 0",
            _ => null,
        };

    private static Cell Draw(GeneratorStep step, ReadOnlySpan<double> given, RandomStream stream, int position) =>
        step.Distribution switch
        {
            Distribution.Normal => given[0] + (given[1] * stream.Normal(position)),
            Distribution.Bernoulli => Cell.Of(stream.Uniform(position) < given[0]),
            Distribution.Uniform => given[0] + ((given[1] - given[0]) * stream.Uniform(position)),
            Distribution.Exponential => -Math.Log(stream.Uniform(position)) / given[0],
            Distribution.Lognormal => Math.Exp(given[0] + (given[1] * stream.Normal(position))),
            Distribution.Weibull => given[1] * Math.Pow(-Math.Log(stream.Uniform(position)), 1 / given[0]),
            Distribution.ClusterNumber => position + 1,
            _ => step.Categories[Category(given.ToArray(), stream.Uniform(position))],
        };

    private static int Category(double[] weights, double uniform)
    {
        double target = uniform * weights.Sum();
        int category = 0;
        for (double sum = weights[0]; sum <= target && category < weights.Length - 1; sum += weights[category])
        {
            category++;
        }

        return category;
    }

    private Func<Cell[], Cell> Compile(Expression expression) => Evaluator.Compile<Cell[]>(expression, leaf =>
        {
            if (leaf is Constant constant)
            {
                Cell value = parameters.First(parameter => parameter.Name == constant.Name).Value;
                return _ => value;
            }

            int slot = slots[((ColumnValue)leaf).Name];
            return values => values[slot];
        });

    private Cell Run(int index, Cell[] values, RandomStream stream, int position)
    {
        GeneratorStep step = steps[index];
        Cell value =
            step.Distribution == Distribution.Computed
                ? arguments[index][0](values)
                : Drawn(index, values, stream with { Variable = step.Stream }, position);
        return double.IsInfinity(value.Number) || (value.IsMissing && !step.MayBeMissing)
            ? throw Invalid($"generate: {step.Text} gave some patient a value that is not a finite number.")
            : value;
    }

    private Cell Drawn(int index, Cell[] values, RandomStream stream, int position)
    {
        Span<double> given = stackalloc double[arguments[index].Length];
        for (int place = 0; place < given.Length; place++)
        {
            if (double.IsNaN(given[place] = arguments[index][place](values).Number))
            {
                return Cell.Missing;
            }
        }

        return Fault(steps[index].Distribution, given) is { } fault
            ? throw Invalid(
                $"generate: {steps[index].Text} has {fault} for some patient ({string.Join(", ", given.ToArray().Select(value => Numerals.Rounded(value)))})."
            )
            : Draw(steps[index], given, stream, position);
    }
}
