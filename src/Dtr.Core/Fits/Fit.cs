namespace Dtr.Core;

/// <summary>An estimated regime, with all that is needed to report it. It holds no patient data.</summary>
public sealed record Fit
{
    internal Fit(Model model, FitOptions options, Sample sample, ValueList<StageFit> stages, RegimeValue value, Regime regime) =>
        (Model, Options, Sample, Stages, Value, Regime) = (model, options, sample, stages, value, regime);

    /// <summary>The model that was fitted.</summary>
    public Model Model { get; }

    /// <summary>How it was fitted.</summary>
    public FitOptions Options { get; }

    /// <summary>Who was analysed, and who was left out.</summary>
    public Sample Sample { get; }

    /// <summary>The stages, the first decision first.</summary>
    public ValueList<StageFit> Stages { get; }

    /// <summary>The mean outcome expected if every patient followed the regime.</summary>
    public RegimeValue Value { get; }

    /// <summary>The estimated rules, ready to recommend.</summary>
    public Regime Regime { get; }

    /// <summary>The log hazard ratios of the restricted mean's Cox model for censoring, where one was fitted.</summary>
    public ValueList<Coefficient> Censoring { get; internal init; } = [];

    /// <summary>Warnings, and choices that were made for the analyst.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];

    /// <summary>As <see cref="CoefficientCovariance"/> gives it.</summary>
    internal ValueList<ValueList<double>> Covariance { get; init; } = [];

    /// <summary>The labels of the codes in the model's columns.</summary>
    internal Codebook Codebook { get; init; } = Codebook.Empty;
}
