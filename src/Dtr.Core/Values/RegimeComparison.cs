namespace Dtr.Core;

/// <summary>Several regimes, compared on the same patients.</summary>
public sealed record RegimeComparison
{
    internal RegimeComparison(Model model, FitOptions options, Sample sample, JointInference weighted, JointInference aipw) =>
        (Model, Options, Sample, Weighted, Aipw) = (model, options, sample, weighted, aipw);

    /// <summary>The design and the working models.</summary>
    public Model Model { get; }

    /// <summary>How they were fitted.</summary>
    public FitOptions Options { get; }

    /// <summary>Who was analysed, and who was left out.</summary>
    public Sample Sample { get; }

    /// <summary>The regimes, in the order of the options or as they were given. One that has no estimate is left out, with a warning.</summary>
    public ValueList<ComparedRegime> Regimes { get; internal init; } = [];

    /// <summary>Each pair of regimes, in order.</summary>
    public ValueList<RegimeDifference> Differences { get; internal init; } = [];

    /// <summary>What the weighted means say together.</summary>
    public JointInference Weighted { get; }

    /// <summary>What the doubly robust means say together.</summary>
    public JointInference Aipw { get; }

    /// <summary>Warnings, and choices that were made for the analyst.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];

    internal bool IsEmbedded => Regimes[0].Sequence.Count > 0;

    /// <summary>The patients' paths; null where there are too many to draw.</summary>
    internal TrialPath? Design { get; init; }

    /// <summary>Null unless the outcome is a survival time.</summary>
    internal SurvivalCurves? Curves { get; init; }

    /// <summary>The labels of the codes in the model's columns.</summary>
    internal Codebook Codebook { get; init; } = Codebook.Empty;
}

/// <summary>One of the regimes that are compared.</summary>
/// <param name="Name">The name that it was given, or its options.</param>
/// <param name="Sequence">An embedded regime's option at each randomisation, and "-" for a stage that it skips. Empty for a named one.</param>
/// <param name="Words">What it does, a line for each clause.</param>
/// <param name="Followers">The patients whose treatments are consistent with it.</param>
/// <param name="Weighted">Their weighted mean outcome, as in <see cref="RegimeValue.Weighted"/>.</param>
/// <param name="Aipw">Its doubly robust value.</param>
public sealed record ComparedRegime(
    string Name,
    ValueList<string> Sequence,
    ValueList<string> Words,
    int Followers,
    Estimate Weighted,
    Estimate Aipw
);

/// <summary>One regime's mean less another's. The errors allow for the patients whom they share, but not for the number of pairs.</summary>
/// <param name="First">The regime that is subtracted from.</param>
/// <param name="Second">The regime that is subtracted.</param>
/// <param name="Weighted">The difference of the weighted means.</param>
/// <param name="Aipw">The doubly robust difference.</param>
public sealed record RegimeDifference(ComparedRegime First, ComparedRegime Second, Estimate Weighted, Estimate Aipw);

/// <summary>What one estimator says of all the regimes at once.</summary>
/// <param name="Omnibus">The test that all their means are equal; absent where the data cannot give one, and a note says why.</param>
/// <param name="Best">The regimes that cannot be told from the best. They include it with at least the confidence level.</param>
public sealed record JointInference(Maybe<OmnibusTest> Omnibus, ValueList<ComparedRegime> Best);
