namespace Dtr.Core;

/// <summary>Resolves a scenario's <c>generate</c> text into steps.</summary>
internal sealed class GeneratorBinder
{
    private const string PerCluster = "per_cluster";
    private const string Censoring = "censoring";

    private static readonly string[] Distributions =
    [
        "normal",
        "bernoulli",
        "uniform",
        "exponential",
        "lognormal",
        "weibull",
        "categorical",
    ];

    private readonly Model model;
    private readonly SourceText source;
    private readonly Dictionary<string, Expression> meanings;
    private readonly ExpressionBinder binder;
    private readonly List<GeneratorStep> steps = [];

    private GeneratorBinder(Model model, string text)
    {
        (this.model, source) = (model, new SourceText(text));
        meanings = model.Parameters.ToDictionary(
            parameter => parameter.Name,
            parameter => (Expression)new Constant(parameter.Name)
        );
        binder = new ExpressionBinder(source, new NamedScope(meanings));
    }

    public static ValueList<GeneratorStep> Bind(Model model, string text, bool hasClusters = false) =>
        ProblemException.At("generate", () =>
        {
            var generator = new GeneratorBinder(model, text);
            List<StatementSyntax> statements = Parser.Statements(generator.source);
            if (statements.Count is 0 or > Limits.GeneratedVariables)
            {
                throw ProblemException.Model(
                    $"It must have from 1 to {Numerals.Count(Limits.GeneratedVariables, "statement")}, such as S1 ~ normal(0, 1)."
                );
            }

            if (hasClusters)
            {
                generator.AddClusterNumber(model.Cluster.Or("cluster"));
            }

            statements.ForEach(generator.Add);
            return generator.steps.ToValueList();
        });

    private bool MayBeMissing(Expression part) =>
        part is Literal { Value.IsMissing: true }
        || (part is ColumnValue column && steps.Exists(step => step.MayBeMissing && step.Variable == column));

    private void AddClusterNumber(string name)
    {
        var variable = new ColumnValue(name, ColumnKind.Number);
        steps.Add(new GeneratorStep(variable, 0, Distribution.ClusterNumber, []) { Text = name });
        if (!meanings.TryAdd(name, variable))
        {
            throw ProblemException.Model($"'{name}' is a parameter, so it cannot also number the clusters.");
        }
    }

    private void Add(StatementSyntax statement)
    {
        string name = statement.Target.Name;
        if (meanings.GetValueOrDefault(name) is { } taken && (taken is ColumnValue || name != ScenarioCell.SizeName))
        {
            throw source.Error(
                statement.Target.Span,
                $"'{name}' is already {(taken is Constant ? "a parameter" : steps[0] is { Distribution: Distribution.ClusterNumber } first && first.Variable == taken ? "the number of the cluster" : "generated above")}. Give this another name."
            );
        }

        GeneratorStep step = statement.IsDraw ? Draw(name, statement.Value) : Compute(name, statement.Value);
        uint stream = (uint)steps.Count(earlier => earlier.IsDraw);
        steps.Add(
            step with
            {
                Stream = stream,
                MayBeMissing = step.Arguments.SelectMany(argument => argument.Parts()).Any(MayBeMissing),
                Text = source[statement.Target.Span.To(statement.Value.Span)],
            }
        );
        meanings[name] = step.Variable;
    }

    private GeneratorStep Compute(string name, Syntax syntax)
    {
        if (syntax is CallSyntax call && (Distributions.Contains(call.Name) || call.Name == PerCluster))
        {
            throw source.Error(call.Function.Span, $"A draw takes ~ rather than =, as in {name} ~ {call.Name}(...).");
        }

        if (syntax is CallSyntax { Name: Censoring } marked)
        {
            return AsCensoring(marked, Compute(name, marked.Match(source, 1, "value")[0]!));
        }

        Expression value = binder.Bind(syntax);
        return new GeneratorStep(new ColumnValue(name, value.Kind), 0, Distribution.Computed, [value]);
    }

    private GeneratorStep AsCensoring(CallSyntax call, GeneratorStep step)
    {
        string? fault =
            !model.Survival.HasValue ? "is for a survival outcome. Add [survival] in place of outcome"
            : step.Variable.Kind == ColumnKind.Text ? "takes a time, a condition or bernoulli(), and not text"
            : model.Stages.Any(stage => stage.Treatment == step.Variable.Name) ? "cannot mark a treatment"
            : null;
        return fault is null
            ? step with
            {
                IsCensoring = true,
            }
            : throw source.Error(call.Function.Span, $"{Censoring}() {fault}.");
    }

    private GeneratorStep Draw(string name, Syntax syntax)
    {
        return (syntax as CallSyntax) switch
        {
            { Name: "normal" } call => Step(Distribution.Normal, call.Match(source, 0, "mean", "sd"), 0, 1),
            { Name: "bernoulli" } call => Step(
                Distribution.Bernoulli,
                call.Match(source, 1, call.Arguments is [{ Name.Name: "p" }] ? "p" : "prob"),
                0
            ),
            { Name: "uniform" } call => Step(Distribution.Uniform, call.Match(source, 0, "min", "max"), 0, 1),
            { Name: "exponential" } call => Step(Distribution.Exponential, call.Match(source, 0, "rate"), 1),
            { Name: "lognormal" } call => Step(Distribution.Lognormal, call.Match(source, 0, "meanlog", "sdlog"), 0, 1),
            { Name: "weibull" } call => Step(Distribution.Weibull, call.Match(source, 1, "shape", "scale"), double.NaN, 1),
            { Name: Censoring } call => AsCensoring(call, Draw(name, call.Match(source, 1, "distribution")[0]!)),
            { Name: "categorical" } call => Categorical(name, call),
            { Name: PerCluster } call => steps is [{ Distribution: Distribution.ClusterNumber }, ..]
                ? Draw(name, call.Match(source, 1, "distribution")[0]!) with
                {
                    IsPerCluster = true,
                }
                : throw source.Error(
                    call.Function.Span,
                    $"{PerCluster}() needs clusters. Add cluster_size = 20 at the top of the file."
                ),
            var call => throw source.Error(
                call?.Function.Span ?? syntax.Span,
                $"After ~ comes one of the distributions {Listing.Of(Distributions)}; use = to compute.{Spelling.Suggest(call?.Name ?? "", Distributions)}"
            ),
        };

        GeneratorStep Step(Distribution distribution, Syntax?[] arguments, params double[] defaults) =>
            new(
                new ColumnValue(name, ColumnKind.Number),
                0,
                distribution,
                [
                    .. arguments.Select(
                        (argument, place) => argument is null ? Literal.Of(defaults[place]) : binder.Number(argument)
                    ),
                ]
            );
    }

    /// <summary>Takes weights, named or not, bare or in c(); or c(values) and then c(weights).</summary>
    private GeneratorStep Categorical(string name, CallSyntax call)
    {
        (Syntax? values, IReadOnlyList<ArgumentSyntax> weights) = call.Arguments switch
        {
            [{ Value: CallSyntax { Name: "c" } list }] => (null, list.Arguments),
            [var first, { Value: CallSyntax { Name: "c" } list }] => (first.Value, list.Arguments),
            _ => ((Syntax?)null, call.Arguments),
        };
        IEnumerable<string> labels =
            values is not null ? binder.Literals(values).Select(value => value.Value.Label(value.Kind))
            : weights.Any(weight => weight.Name is not null) ? weights.Select(weight => weight.Name?.Name).OfType<string>()
            : DefaultLabels(name, weights.Count);
        ValueList<Cell> categories = TreatmentLabels.Values(labels, ColumnKind.Number);
        if (
            weights.Count is < 2 or > Limits.Levels
            || categories.Distinct().Count() != weights.Count
            || categories.Count != weights.Count
        )
        {
            throw source.Error(
                call.Span,
                "categorical() takes a weight for each of two or more different values: categorical(0.2, 0.8) for 1 and 2, "
                    + "categorical(low = 0.2, high = 0.8), or categorical(c(-1, 1), c(0.2, 0.8))."
            );
        }

        var variable = new ColumnValue(name, categories[0].Text is null ? ColumnKind.Number : ColumnKind.Text);
        return new GeneratorStep(
            variable,
            0,
            Distribution.Categorical,
            [.. weights.Select(weight => binder.Number(weight.Value))]
        )
        {
            Categories = categories,
        };
    }

    /// <summary>1, 2, 3 and so on; but a treatment with as many other options draws those, in their order.</summary>
    private IEnumerable<string> DefaultLabels(string name, int count)
    {
        List<string> numbers = [.. Enumerable.Range(1, count).Select(number => Numerals.Exact(number))];
        ValueList<string>? options = model.Stages.FirstOrDefault(stage => stage.Treatment == name)?.Options;
        return options?.Count == count && options.Except(numbers).Any() ? options : numbers;
    }
}
