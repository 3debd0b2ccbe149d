using Dtr.Core;
using static Dtr.Core.ModelFeature;

namespace Dtr.Gpu;

/// <summary>What the kernels take. Each reason completes the sentence "The engine cannot run this, because ...".</summary>
internal static class EngineLimits
{
    // A multinomial model's code grows with the square of its options, and a stacked sandwich's with the square of its stages.
    private const int MostArms = 12;
    private const int MostCoefficients = 2_000;
    private const int MostSandwichCoefficients = 500;

    /// <summary>The features that the kernels compute. A model with any other is declined.</summary>
    public static IReadOnlyList<ModelFeature> Features { get; } =
    [ManyOptions, Offset, Eligibility, Feasibility, DropoutWeights, SamplingWeights, Clusters, Variance];

    /// <summary>Why a model cannot be fitted to resamples or to many data sets; null if it can.</summary>
    public static string? WhyNot(BoundModel model, Method method)
    {
        if (!LaneMethod.All.Any(each => each.Method == method))
        {
            return $"it has no kernels for {method.Title()}";
        }

        foreach (BoundStage stage in model.Stages)
        {
            string? feature =
                stage.Arms.Count > MostArms
                    ? $"more than {MostArms} options"
                    : ModelFeature.Of(model.Source, stage).Except(Features).FirstOrDefault()?.Name;
            if (feature is not null)
            {
                return $"stage {stage.Number} has {feature}";
            }
        }

        return Coefficients(model) > MostCoefficients
            ? $"the model has more than {Numerals.Count(MostCoefficients, "coefficient")}"
            : null;
    }

    /// <summary>Why a cell's replicates cannot be run; null if they can. Any intervals are taken to be the sandwich's.</summary>
    public static string? WhyNot(ReplicateJob job)
    {
        BoundModel model = job.Cell.Model;
        if (job.Methods.Select(method => WhyNot(model, method)).FirstOrDefault(reason => reason is not null) is { } first)
        {
            return first;
        }

        if (job.Regimes.Count > 0 && LaneEmbeddedMeans.Unlisted(model) is { } feature)
        {
            return $"it does not weigh an embedded regime's followers in a model with {feature.Name}";
        }

        return job.Cell.Pilot.Stages.Count == 0 ? "nobody faces any decision"
            : job.Cell.Steps.Any(step => step.Distribution == Distribution.Weibull) ? "it does not draw from weibull()"
            : job is { ValuePatients: > 0, Cell.Optimal.Stated.Count: > 0 } ? "it does not value a rule that optimal states"
            : model.Sampling.Weights is not null ? $"it simulates no {SamplingWeights.Name}"
            : model.Sampling.Cluster is not null && !job.Cell.Scenario.ClusterSize.HasValue
                ? $"it simulates {Clusters.Name} only by cluster_size"
            : model.Sampling.Cluster is not null && job.Intervals is { SmallSample: true }
                ? $"it has no small-sample correction for {Clusters.Name}"
            : model.Stages.SelectMany(Formulas).Select(WhyNot).FirstOrDefault(reason => reason is not null) is { } term ? term
            : job.Intervals is not null && Coefficients(model) > MostSandwichCoefficients
                ? $"its standard errors involve more than {Numerals.Count(MostSandwichCoefficients, "coefficient")}"
            : job.Cell.Pilot.Dropouts.Any(dropout => dropout.Model.Omitted.Count > 0)
                ? "each replicate settles which dropout terms can be fitted to its ineligible or untreated patients"
            : IsRespelt(job.Cell) ? "some generated labels are read as numbers, or differ from the options in spelling"
            : null;
    }

    /// <summary>All that a fit estimates.</summary>
    public static int Coefficients(BoundModel model) =>
        model.Stages.Sum(stage =>
            Width(stage.Main)
            + stage.DropoutModels.Sum(dropout => Width(dropout.Formula))
            + (Math.Max(0, stage.Arms.Count - 1) * (Width(stage.Contrast) + Width(stage.Propensity)))
        );

    private static int Width(Formula? formula) => formula?.Coding.Terms.Count ?? 0;

    private static IEnumerable<Formula> Formulas(BoundStage stage) =>
        new[] { stage.Main, stage.Contrast, stage.Propensity, stage.Dropout }.OfType<Formula>();

    /// <summary>The kernels make a replicate's columns from plain numbers and levels, by the pilot's coding.</summary>
    private static string? WhyNot(Formula formula)
    {
        foreach (FormulaVariable variable in formula.Variables)
        {
            if (variable.HasSummary)
            {
                return $"each replicate learns its own {variable.Label}";
            }

            if (variable.Shape is not (VariableShape.Number or VariableShape.Factor))
            {
                return $"it does not make the columns of poly(), ns() or bs(), as in {variable.Label}";
            }
        }

        return formula.Coding.Aliases is [var alias, ..]
            ? $"an interaction without its margins leaves out {alias.Term.Name}, and a replicate may leave out another"
            : null;
    }

    /// <summary>Whether Core would read a generated text as something else, where the kernels compare texts exactly.</summary>
    private static bool IsRespelt(ScenarioCell cell)
    {
        HashSet<string> textual =
        [
            .. cell.Steps.Where(step => step.Variable.Kind == ColumnKind.Text).Select(step => step.Variable.Name),
        ];
        if (
            LaneScreening
                .Needs(cell.Model)
                .SelectMany(need => need.Tree.Parts())
                .OfType<ColumnValue>()
                .Concat(cell.Model.Stages.Select(stage => stage.Treatment))
                .Any(column => textual.Contains(column.Name) != (column.Kind == ColumnKind.Text))
        )
        {
            return true;
        }

        return textual.Count > 0
            && cell.Steps.SelectMany(step =>
                    step.Arguments.SelectMany(argument => argument.Parts())
                        .OfType<Literal>()
                        .Select(literal => literal.Value)
                        .Concat(step.Categories)
                )
                .Any(label =>
                    label.Text is not null
                    && cell.Model.Stages.Any(stage =>
                        TreatmentLabels.Match(stage.Options, label, ColumnKind.Text) is >= 0 and int option
                        && stage.Options[option].Text is { } text
                        && text != label.Text
                    )
                );
    }
}
