namespace Dtr.Core;

/// <summary>Notices clusters that are too few, and weights that are too unequal, for the intervals to hold.</summary>
internal static class SamplingChecks
{
    /// <summary>With fewer clusters, uncorrected 95% intervals cover less than about 93%.</summary>
    private const int EnoughClusters = 40;

    /// <summary>With fewer clusters behind an option, no correction is reliable.</summary>
    private const int EnoughForAnOption = 4;

    /// <summary>Weights that leave less than this share of the patients' information are suspect.</summary>
    private const double LeastEffectiveShare = 0.1;

    public static IEnumerable<Note> Run(Cohort cohort, IntervalOptions options) =>
        [.. OnWeights(cohort), .. cohort.Sampling.Clusters is null ? [] : OnClusters(cohort, options)];

    private static IEnumerable<Note> OnWeights(Cohort cohort)
    {
        double[] weights = cohort.Sampling.Weights;
        if (
            cohort.Sampling.IsWeighted
            && weights.EffectiveSize() is var effective
            && effective < LeastEffectiveShare * cohort.Size
        )
        {
            yield return Note.Warning(
                $"The weights in '{cohort.Model.Sampling.Weights}' are so unequal that {Numerals.Count(cohort.Size, "patient")} are worth "
                    + $"{Numerals.Rounded(effective, 2)}. Check the largest, in {cohort.Table.DescribeRow(Array.IndexOf(weights, weights.Max()))}, or trim them.",
                Doubt.Evidence
            );
        }
    }

    private static List<Note> OnClusters(Cohort cohort, IntervalOptions options)
    {
        SamplingDesign sampling = cohort.Sampling;
        IEnumerable<(BoundStage, string)> findings =
            from stage in cohort.Stages
            from arm in stage.Treatment.Received.Zip(stage.Stage.ArmLabels)
            let clusters = sampling.Totals(arm.First).Count(patients => patients > 0)
            where clusters < EnoughForAnOption
            select (stage.Stage, $"Only {Numerals.Count(clusters, "cluster")} gave '{arm.Second}'.");
        List<Note> notes =
        [
            .. StageFindings.Warn(
                findings,
                "Its effect can hardly be told from those clusters' own, and its intervals mean little.",
                Doubt.Evidence
            ),
        ];

        double effective = sampling.Totals(sampling.Weights).EffectiveSize();
        if (!options.SmallSample && (sampling.Units < EnoughClusters || effective < EnoughClusters / 2))
        {
            string few =
                sampling.Units < EnoughClusters
                    ? $"There are only {Numerals.Count(sampling.Units, "cluster")}"
                    : $"The {Numerals.Count(sampling.Units, "cluster")} are so unequal that they are worth {Numerals.Rounded(effective, 2)}";
            notes.Add(
                Note.Warning(
                    $"{few}, so the intervals are too narrow. --small-sample corrects the sandwich for that.",
                    Doubt.Intervals
                )
            );
        }

        return notes;
    }
}
