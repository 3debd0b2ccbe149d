namespace Dtr.Core;

/// <summary>The arm that an embedded regime picks at one randomisation, among the patients who reach it by following the regime.</summary>
internal sealed record EmbeddedChoice(Randomisation Among, int Arm)
{
    public string Label => Among.Stage.Stage.ArmLabels[Arm];
}

/// <summary>One choice at each randomisation that its followers can reach.</summary>
/// <param name="Cohort">The trial's patients.</param>
/// <param name="Choices">In the order of the stages. A stage that none of its followers face has none.</param>
internal sealed record EmbeddedRegime(Cohort Cohort, IReadOnlyList<EmbeddedChoice> Choices)
{
    /// <summary>Stands in a sequence for a stage at which the regime has nothing to choose.</summary>
    public const string NoChoice = "-";

    /// <summary>The label of each choice. A stage whose groups have different options gives one for each group.</summary>
    public ValueList<string> Sequence =>
        [.. Cohort.Model.Stages.SelectMany(stage => At(stage).Select(choice => choice.Label).DefaultIfEmpty(NoChoice))];

    public IEnumerable<EmbeddedChoice> At(BoundStage stage) =>
        Choices.Where(choice => choice.Among.Stage.Stage.Number == stage.Number);

    /// <summary>For each of the cohort's stages, each patient's arm, as <see cref="Induction.Policy"/> takes them.</summary>
    public IReadOnlyList<int[]> Arms() => Arms(Cohort);

    /// <summary>The same for other patients, whose cohort is coded as this one is.</summary>
    public IReadOnlyList<int[]> Arms(Cohort patients) => [.. patients.Stages.Select(Arms)];

    /// <summary>Only the Q-functions need an arm for a patient who has left the regime, so any that is open to them will do.</summary>
    private int[] Arms(StageData stage)
    {
        int[] arms = new int[stage.Size];
        foreach (Randomisation group in Randomisation.Among(stage, stage.Rows))
        {
            int arm = At(stage.Stage).FirstOrDefault(choice => choice.Among.Open.Equals(group.Open))?.Arm ?? group.Open[0];
            Array.ForEach(group.Rows, row => arms[row] = arm);
        }

        return arms;
    }
}

/// <summary>
/// Lists the regimes that a sequentially randomised trial embeds, by following its patients through the stages. So a choice that no
/// follower would face never tells two regimes apart, and an option is only ever given to patients who could receive it.
/// </summary>
internal static class EmbeddedRegimes
{
    /// <summary>The most that are compared at once. They have 2,016 pairs.</summary>
    public const int Most = 64;

    /// <summary>The regimes in the order of the options, the last choice varying fastest. More than <see cref="Most"/> are refused.</summary>
    public static List<EmbeddedRegime> Of(Cohort cohort)
    {
        int[] patients = [.. Enumerable.Range(0, cohort.Size).Where(row => cohort.Complete[row] != 0)];
        List<EmbeddedRegime> regimes = [.. FromStage(cohort, 0, patients, []).Take(Most + 1)];
        return regimes.Count <= Most
            ? regimes
            : throw ProblemException.Usage(
                $"This design embeds more than {Most} regimes, which is too many to compare at once. Name those that matter with --regime."
            );
    }

    private static IEnumerable<EmbeddedRegime> FromStage(Cohort cohort, int stage, int[] followers, EmbeddedChoice[] made)
    {
        if (stage == cohort.Stages.Count)
        {
            return [new EmbeddedRegime(cohort, made)];
        }

        IEnumerable<EmbeddedChoice[]> combinations = [[]];
        foreach (Randomisation group in Randomisation.Among(cohort.Stages[stage], followers).Where(group => group.Open.Count > 1))
        {
            combinations = combinations.SelectMany(_ => group.Open, (start, arm) => (EmbeddedChoice[])[.. start, new(group, arm)]);
        }

        return combinations.SelectMany(choices =>
            FromStage(cohort, stage + 1, [.. followers.Except(choices.SelectMany(Leaving))], [.. made, .. choices])
        );
    }

    private static IEnumerable<int> Leaving(EmbeddedChoice choice) => choice.Among.Rows.Except(choice.Among.Receiving(choice.Arm));
}
