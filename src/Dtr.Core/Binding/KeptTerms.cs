namespace Dtr.Core;

/// <summary>The terms that a stage keeps of its candidates, as ascending places in each formula's coding. The intercept, 0, is always one.</summary>
/// <param name="Main">Those of main.</param>
/// <param name="Contrast">Those of the contrast.</param>
/// <param name="Propensity">Those of the propensity, if it has a formula.</param>
internal sealed record KeptTerms(int[] Main, int[] Contrast, int[] Propensity)
{
    /// <summary>The penalty and the choice of each lasso that had something to choose.</summary>
    public IReadOnlyDictionary<LassoRole, LassoChoice> Choices { get; init; } = new Dictionary<LassoRole, LassoChoice>();

    /// <summary>The contrast's terms that the lasso chose, but that cannot be estimated for every option.</summary>
    public int[] Inestimable { get; init; } = [];

    /// <summary>A lasso's choice, or else that of its first round; null if it had nothing to choose.</summary>
    public LassoChoice? ChoiceOf(LassoRole role) =>
        Choices.GetValueOrDefault(role) ?? Choices.GetValueOrDefault(role with { IsSecond = false });

    /// <summary>The stage with just these terms. Its patients stay those who had every candidate.</summary>
    public StageData Narrow(StageData candidates)
    {
        BoundStage stage = candidates.Stage;
        return candidates with
        {
            Stage = stage with
            {
                IsSelected = true,
                Main = stage.Main.Only(Main),
                Contrast = stage.Contrast.Only(Contrast),
                Propensity = stage.Propensity?.Only(Propensity),
            },
            Main = Only(candidates.Main, Main),
            Contrast = Only(candidates.Contrast, Contrast),
            Propensity = candidates.Propensity is { } terms ? Only(terms, Propensity) : null,
        };

        Basis Only(Basis all, int[] places) =>
            Basis.Conditioned(Array.ConvertAll(places, place => all.Names[place]), all.Columns.Only(places), candidates.Active);
    }
}

/// <summary>What one of a stage's lassos chooses terms for.</summary>
internal enum LassoPart
{
    Main,
    Contrast,
    Propensity,

    /// <summary>The terms of main that predict the treatment.</summary>
    Confounders,
}

/// <summary>One of a stage's lassos.</summary>
/// <param name="Part">What it chooses terms for.</param>
/// <param name="Arm">The arm that it predicts, and 0 for a lasso of the response.</param>
/// <param name="IsSecond">Whether it is in the second round, which follows if the first keeps some of the contrast's terms.</param>
internal sealed record LassoRole(LassoPart Part, int Arm = 0, bool IsSecond = false);

/// <summary>A selection of terms at every stage.</summary>
/// <param name="Candidates">The cohort with every candidate.</param>
/// <param name="Stages">What each of its stages keeps; null for one that does not select.</param>
internal sealed record CohortSelection(Cohort Candidates, IReadOnlyList<KeptTerms?> Stages)
{
    public bool ChoosesPropensities =>
        Candidates.Stages.Any(stage => stage is { Stage.HasCandidates: true, Propensity.Width: > 1 });

    /// <summary>Something for each of a stage's contrast coefficients, spread over all its candidates, arm by arm.</summary>
    public IEnumerable<T> AmongCandidates<T>(int stage, T[] ofKept, T absent) =>
        Stages[stage] is { Contrast: var kept }
            ? from arm in ofKept.Chunk(kept.Length)
              from place in Enumerable.Range(0, Candidates.Stages[stage].Contrast.Width)
              let index = Array.BinarySearch(kept, place)
              select index >= 0 ? arm[index] : absent
            : ofKept;

    /// <summary>The cohort with just the terms that are kept.</summary>
    public Cohort Narrow() =>
        Candidates.With([.. Candidates.Stages.Zip(Stages, (stage, kept) => kept?.Narrow(stage) ?? stage)]) with
        {
            Selection = this,
        };
}
