namespace Dtr.Core;

/// <summary>Something that a model may have besides linear formulas. A method or the engine takes only the features that it lists.</summary>
/// <param name="Name">Its name in a sentence.</param>
/// <param name="IsWritten">Whether a stage of a model has it.</param>
internal sealed record ModelFeature(string Name, Func<Model, Stage, bool> IsWritten)
{
    public static ModelFeature ManyOptions { get; } =
        new("a choice among three or more options", (_, _) => false)
        {
            IsFound = stage => stage.Arms.Count > 2,
            Remedy = ", which takes two options",
        };

    public static ModelFeature Offset { get; } =
        new("an offset", (_, _) => false) { IsFound = stage => stage.Main.Offsets.Count > 0 };

    public static ModelFeature Eligibility { get; } = new("eligibility", (_, stage) => stage.Eligible.HasValue);

    public static ModelFeature Feasibility { get; } = new("feasibility", (_, stage) => stage.Feasible.Count > 0);

    public static ModelFeature DropoutWeights { get; } =
        new("weighting for dropout", (model, _) => model.Missing == MissingData.Ipw);

    public static ModelFeature SamplingWeights { get; } = new("weighting for sampling", (model, _) => model.Weights.HasValue);

    public static ModelFeature Clusters { get; } = new("clustering", (model, _) => model.Cluster.HasValue);

    public static ModelFeature Imputations { get; } = new("multiple imputation", (model, _) => model.Imputation.HasValue);

    public static ModelFeature Variance { get; } = new("a working variance", (_, stage) => stage.Variance.HasValue);

    /// <summary>A parameter in both parts would tie the contrast to the main model, and lose double robustness.</summary>
    public static ModelFeature WholeQFunction { get; } =
        new("a whole q or a parameter in both main and contrast", (_, stage) => stage.QFunction.HasValue)
        {
            IsFound = stage => stage.Nonlinear is { } parts && parts.MainCount + parts.PerOptionCount < parts.Parameters.Count,
            Remedy = ". Write main and contrast apart, each with its own parameters",
        };

    public static ModelFeature Nonlinear { get; } = new("a nonlinear model", (_, stage) => stage.Start.Count > 0);

    public static ModelFeature LogitLink { get; } = new("a logit link", (_, stage) => stage.Link != Link.Identity);

    public static ModelFeature FlexibleQ { get; } = Flexible("Q-function", FlexibleParts.QFunction);

    public static ModelFeature FlexibleMain { get; } = Flexible("main part", FlexibleParts.Main);

    public static ModelFeature FlexiblePropensity { get; } = Flexible("propensity", FlexibleParts.Propensity);

    public static ModelFeature Shared { get; } = new("a shared coefficient", (_, stage) => stage.Shared.Count > 0);

    public static ModelFeature Selection { get; } = new("selection by the lasso", (_, stage) => stage.Select != Selector.None);

    public static ModelFeature RestrictedMean { get; } = new("restricted mean survival", (model, _) => model.IsRestrictedMean);

    public static ModelFeature AcceleratedFailureTime { get; } =
        new("an accelerated failure time", (model, _) => model.IsAcceleratedFailureTime);

    public static ModelFeature Dose { get; } = new("a dose", (_, stage) => stage.Dose.HasValue);

    /// <summary>What a model may have, at any stage, if some stage selects its terms.</summary>
    public static IReadOnlyList<ModelFeature> WithSelection { get; } =
    [
        Selection,
        ManyOptions,
        Offset,
        Eligibility,
        Feasibility,
        DropoutWeights,
        SamplingWeights,
        Clusters,
        Variance,
        RestrictedMean,
    ];

    public static IReadOnlyList<ModelFeature> All { get; } =
    [
        ManyOptions,
        Offset,
        Eligibility,
        Feasibility,
        DropoutWeights,
        SamplingWeights,
        Clusters,
        Imputations,
        Variance,
        WholeQFunction,
        Nonlinear,
        LogitLink,
        FlexibleQ,
        FlexibleMain,
        FlexiblePropensity,
        Shared,
        Selection,
        RestrictedMean,
        AcceleratedFailureTime,
        Dose,
    ];

    /// <summary>Whether a stage has it in a way that shows only once the model is bound to data.</summary>
    public Func<BoundStage, bool> IsFound { get; private init; } = _ => false;

    /// <summary>Advice that follows the method's name in a refusal.</summary>
    public string Remedy { get; private init; } = "";

    public static IEnumerable<ModelFeature> Of(Model model, BoundStage stage) =>
        All.Where(feature => feature.IsWritten(model, stage.Source) || feature.IsFound(stage));

    private static ModelFeature Flexible(string part, FlexibleParts flag) =>
        new($"a flexible {part}", (_, stage) => stage.Flexible.HasFlag(flag));
}
