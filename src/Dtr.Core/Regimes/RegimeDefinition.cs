namespace Dtr.Core;

/// <summary>A regime as plain data: all that is saved. Expressions are text in R's syntax, in the inputs and the parameters.</summary>
/// <param name="Outcome">The outcome that was optimised, for the reader.</param>
/// <param name="Goal">Whether the largest or the smallest contrast wins.</param>
/// <param name="Method">How the regime was estimated, for the reader.</param>
/// <param name="Level">The confidence level of an advantage's interval.</param>
/// <param name="Inputs">Every column that the rules read, the treatments among them.</param>
/// <param name="Parameters">The model's named numbers.</param>
/// <param name="Rules">One for each stage, the first decision first.</param>
internal sealed record RegimeDefinition(
    string Outcome,
    Goal Goal,
    Method Method,
    double Level,
    ValueList<RegimeInput> Inputs,
    ValueList<Parameter> Parameters,
    ValueList<RuleDefinition> Rules
)
{
    /// <summary>The survival outcome, whose form says what an advantage measures; null for a plain one.</summary>
    public Survival? Survival { get; init; }

    /// <summary>The labels of the treatments' codes.</summary>
    public Codebook OptionLabels => Codebook.Only(Rules.Select(rule => rule.Treatment));

    public bool HasDoses => Rules.Any(rule => rule.Contrast is DoseContrast);

    /// <summary>Whether an advantage is the log of a ratio of times.</summary>
    public bool IsInLogTime => Survival is { IsRestrictedMean: false };

    /// <summary>The labels that the fitted data gave the inputs' codes.</summary>
    public Codebook Codebook { get; init; } = Codebook.Empty;

    /// <summary>The patients that it was fitted to, and against whom its words were checked; null where they are unknown.</summary>
    public DataDigest? FittedTo { get; init; }

    /// <summary>Of the t distribution behind an advantage's interval; infinite for the normal.</summary>
    public double DegreesOfFreedom { get; init; } = double.PositiveInfinity;
}

internal sealed record RegimeInput(string Name, ColumnKind Kind, TimeKind Time = TimeKind.None);

/// <summary>One decision.</summary>
/// <param name="Treatment">Its column.</param>
/// <param name="Options">All its options.</param>
/// <param name="Eligible">Who faces it; everyone when null.</param>
/// <param name="Feasible">The conditions under which options are feasible.</param>
/// <param name="Arms">The options that the contrast compares, its reference first: those that some patient could choose among.</param>
/// <param name="Tie">The largest difference between two contrasts that counts as none.</param>
/// <param name="Ranges">What the data covered.</param>
/// <param name="Contrast">Null where nobody in the data faced a choice, so that nothing was learnt.</param>
internal sealed record RuleDefinition(
    string Treatment,
    ValueList<string> Options,
    string? Eligible,
    ValueList<OptionExpression> Feasible,
    ValueList<string> Arms,
    double Tie,
    ValueList<ObservedRange> Ranges,
    ContrastDefinition? Contrast
)
{
    /// <summary>The rule in words that were checked against the fitted patients; empty where it has none.</summary>
    public ValueList<string> Words { get; init; } = [];

    /// <summary>How many of those patients received each option, by their histories; empty where that is unknown.</summary>
    public ValueList<SupportTally> Support { get; init; } = [];
}

/// <summary>What the stage's patients had in one input: its levels if there are any, and otherwise its least and greatest number.</summary>
internal sealed record ObservedRange(string Column, double Least, double Greatest, ValueList<string> Levels);

/// <summary>A contrast with coefficients.</summary>
/// <param name="Coefficients">The estimates.</param>
/// <param name="CovarianceRoot">
/// A row for each coefficient, of a matrix L whose product with its transpose is their covariance; empty when that is unknown.
/// A variance is then a sum of squares, which survives a covariate near 1e9 where the covariance itself would cancel.
/// </param>
/// <param name="Link">The scale of the contrast.</param>
internal abstract record ParametricContrast(
    ValueList<double> Coefficients,
    ValueList<ValueList<double>> CovarianceRoot,
    Link Link
) : ContrastDefinition;

/// <summary>The coefficients run option by option, the reference left out, and then term by term.</summary>
internal sealed record LinearContrast(
    Coding Coding,
    ValueList<double> Coefficients,
    ValueList<ValueList<double>> CovarianceRoot,
    Link Link
) : ParametricContrast(Coefficients, CovarianceRoot, Link)
{
    /// <summary>Whether it is the score of a searched rule, whose size means nothing.</summary>
    public bool IsScore { get; init; }

    public override bool IsEffect => !IsScore;
}

internal sealed record NonlinearContrast(
    NonlinearForm Form,
    ValueList<double> Coefficients,
    ValueList<ValueList<double>> CovarianceRoot,
    Link Link
) : ParametricContrast(Coefficients, CovarianceRoot, Link);

/// <summary>A Q-function for each option, the reference included, whose features are the coding's terms.</summary>
internal sealed record FlexibleContrast(Coding Coding, ValueList<IRegressionFunction> Functions) : ContrastDefinition;
