using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>
/// A lane's patients as the estimators read them, wherever they come from: generated, resampled or supplied.
/// As in Core's <see cref="Cohort"/>, every factor is finite for every patient, and a weight of 0 leaves a patient out.
/// </summary>
/// <param name="Count">How often a patient counts: a whole number.</param>
/// <param name="Outcome">The outcome.</param>
/// <param name="Direction">+1 when larger outcomes are better, and -1 when smaller ones are.</param>
/// <param name="Stages">The stages that are not skipped, the first decision first.</param>
/// <param name="Dropouts">The models for staying in the study.</param>
internal sealed record ModelRows(Product Count, Factor Outcome, double Direction, StageRows[] Stages, DropoutRows[] Dropouts)
{
    /// <summary>Positive. It is kept apart from <see cref="Count"/>, whose sums are exact and so can tell that an arm is empty.</summary>
    public Product SamplingWeight { get; init; } = Product.One;

    /// <summary>For standard errors, how many consecutive patients form each independent unit. The last may have fewer.</summary>
    public int ClusterSize { get; init; } = 1;
}

/// <summary>One stage. Its values are arbitrary for a patient who is not <see cref="Active"/>.</summary>
internal sealed record StageRows
{
    /// <summary>1 for a complete patient who faces a choice.</summary>
    public required Product Active { get; init; }

    /// <summary>For each arm but the reference, 1 if it was received.</summary>
    public required Product[] Received { get; init; }

    /// <summary>For each arm, 1 if it is feasible.</summary>
    public required Product[] Feasible { get; init; }

    public required Product[] Main { get; init; }

    /// <summary>What takes the place of <see cref="Main"/> for a method that adds terms to it.</summary>
    public Dictionary<Method, Product[]> CompletedMains { get; init; } = [];

    public required Product[] Contrast { get; init; }

    public required Product Offset { get; init; }

    /// <summary>Q-learning's weight: one over the working variance.</summary>
    public required Product Precision { get; init; }

    public required LogisticTerms? Propensity { get; init; }

    /// <summary>Each arm's propensity, where it is known.</summary>
    public required Product[]? KnownProbabilities { get; init; }

    /// <summary>The largest difference between two contrasts that counts as none.</summary>
    public required Func<Real> Tie { get; init; }

    public int Arms => Feasible.Length;

    /// <summary>The stage's coefficients: the main ones, then the contrast's arm by arm.</summary>
    public int Width => Main.Length + (Received.Length * Contrast.Length);

    /// <summary>The stage as a method fits it.</summary>
    public StageRows For(Method method) =>
        CompletedMains.TryGetValue(method, out Product[]? main) ? this with { Main = main } : this;

    /// <summary>The main terms times <paramref name="main"/>, then the contrast's times each of <paramref name="arms"/>.</summary>
    public Product[] Design(Product main, Product[] arms)
    {
        var design = new List<Product>(main.Times(Main));
        foreach (Product arm in arms)
        {
            design.AddRange(arm.Times(Contrast));
        }

        return [.. design];
    }

    /// <summary>The contrast of each arm but the reference.</summary>
    public Real[] Contrasts(Row row, Scratch coefficients)
    {
        var contrasts = new Real[Received.Length];
        for (int arm = 0; arm < contrasts.Length; arm++)
        {
            contrasts[arm] = row.Dot(Contrast, coefficients.From(Main.Length + (arm * Contrast.Length)), 0);
        }

        return contrasts;
    }
}

/// <summary>A logistic model for staying in the study. It is skipped in a lane that has no dropouts.</summary>
internal sealed record DropoutRows(Product AtRisk, Product Stayed, LogisticTerms Terms);

/// <summary>The columns of a logistic model.</summary>
/// <param name="Terms">The columns.</param>
/// <param name="Start">Reads the <see cref="WarmStart.Numbers"/>.</param>
internal sealed record LogisticTerms(Product[] Terms, Func<Integer, Real> Start);
