namespace Dtr.Core;

/// <summary>The value of a given regime, and how it compares with simpler care.</summary>
public sealed record Evaluation
{
    internal Evaluation(Model model, FitOptions options, Sample sample, RegimeValue value) =>
        (Model, Options, Sample, Value) = (model, options, sample, value);

    /// <summary>The working models. Their Q-functions follow the regime being evaluated.</summary>
    public Model Model { get; }

    /// <summary>How they were fitted.</summary>
    public FitOptions Options { get; }

    /// <summary>Who was analysed, and who was left out.</summary>
    public Sample Sample { get; }

    /// <summary>The regime's value.</summary>
    public RegimeValue Value { get; }

    /// <summary>What the regime does at each stage.</summary>
    public ValueList<StageAgreement> Stages { get; internal init; } = [];

    /// <summary>The care observed, then each fixed sequence of treatments.</summary>
    public ValueList<Comparison> Comparisons { get; internal init; } = [];

    /// <summary>Warnings, and choices that were made for the analyst.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];

    /// <summary>Null unless the outcome is a survival time.</summary>
    internal SurvivalCurves? Curves { get; init; }

    /// <summary>The labels of the codes in the model's columns.</summary>
    internal Codebook Codebook { get; init; } = Codebook.Empty;
}

/// <summary>What an evaluated regime does at one stage.</summary>
/// <param name="Treatment">The treatment's column.</param>
/// <param name="Patients">The patients who faced a choice.</param>
/// <param name="Recommended">How many of them the regime gives each option.</param>
/// <param name="Followed">How many of them received what it recommends.</param>
/// <param name="Tree">A shallow tree that summarises the rule, when <see cref="FitOptions.TreeDepth"/> asks for one.</param>
public sealed record StageAgreement(
    string Treatment,
    int Patients,
    ValueList<LabelCount> Recommended,
    int Followed,
    Maybe<TreeSummary> Tree
)
{
    /// <summary>At a stage with a dose, those received and those that the regime gives. No patient then counts as having followed it.</summary>
    public Maybe<DoseSummary> Dose { get; internal init; }

    /// <summary>With imputed data sets, the share of the stage's patients whose recommendation differs between the sets.</summary>
    public Maybe<double> Disagreement { get; internal init; }
}

/// <summary>An alternative to the evaluated regime. Each difference is the regime's value less the alternative's, on the same patients.</summary>
/// <param name="Sequence">The option given to everyone at each stage; empty for the care observed.</param>
/// <param name="Ipw">The alternative's value by inverse probability weighting.</param>
/// <param name="Aipw">The alternative's doubly robust value.</param>
/// <param name="IpwDifference">The difference by inverse probability weighting.</param>
/// <param name="AipwDifference">The doubly robust difference.</param>
public sealed record Comparison(
    ValueList<string> Sequence,
    Estimate Ipw,
    Estimate Aipw,
    Estimate IpwDifference,
    Estimate AipwDifference
)
{
    /// <summary>The alternative's normalised weighted mean, as in <see cref="RegimeValue.Weighted"/>.</summary>
    public Maybe<Estimate> Weighted { get; internal init; }

    /// <summary>The difference of the normalised weighted means.</summary>
    public Maybe<Estimate> WeightedDifference { get; internal init; }
}

/// <summary>A rule written by the analyst.</summary>
/// <param name="Treatment">The stage's treatment column.</param>
/// <param name="Expression">Gives an option or a dose, as in <c>ifelse(age &gt; 60, "low", "high")</c>; or, for two options, a condition for the second.</param>
public sealed record WrittenRule(string Treatment, string Expression);
