namespace Dtr.Core;

/// <summary>Notices clusters that are too few, and weights that are too unequal, for the intervals to hold.</summary>
internal static class SamplingChecks
{
    /// <summary>With fewer clusters, uncorrected 95% intervals cover less than about 93%.</summary>
    private const int EnoughClusters = 40;

    /// <summary>A value rests on the clusters that followed the regime, and with 20 its interval covers about 92%.</summary>
    private const int EnoughForAValue = 30;

    /// <summary>With fewer clusters behind an option, no correction is reliable.</summary>
    private const int EnoughForAnOption = 4;

    /// <summary>Weights that leave less than this share of the patients' information are suspect.</summary>
    private const double LeastEffectiveShare = 0.1;

    public static IEnumerable<Note> Run(Cohort cohort, IntervalOptions options) =>
        [
            .. OnWeights(cohort),
            .. OnClusterColumn(cohort),
            .. cohort.Sampling.Clusters is null ? [] : OnClusters(cohort, options),
        ];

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

    private static IEnumerable<Note> OnClusterColumn(Cohort cohort)
    {
        if (cohort.Model.Sampling.Cluster is not { } name)
        {
            yield break;
        }

        Column column = cohort.Table.Find(name)!;
        if (column.Kind == ColumnKind.Number && !column.Numbers.All(double.IsInteger))
        {
            yield return Note.Warning(
                $"The clusters in '{name}' are read as numbers, so 1.1 and 1.10 would be one. To keep them as typed, add --text {Quoting.ForShell(name)}."
            );
        }

        if (
            column
                .Texts.Distinct()
                .GroupBy(label => label, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(alike => alike.Count() > 1) is
            { } twins
        )
        {
            yield return Note.Warning(
                $"The clusters {Listing.Quoted(twins.OfType<string>())} in '{name}' differ only in letter case. They are kept apart."
            );
        }

        bool IsTerm(FormulaVariable variable) =>
            variable.Shape == VariableShape.Factor && variable.Source.Tree is ColumnValue own && own.Name == name;
        if (
            cohort.Sampling.Clusters is not null
            && cohort.Model.Stages.Any(stage =>
                new[] { stage.Main, stage.Contrast, stage.Propensity }.Any(formula => formula?.Variables.Any(IsTerm) == true)
            )
        )
        {
            yield return Note.Warning(
                $"Each cluster of '{name}' has its own coefficient, which rests on that cluster alone, so its standard error and the intercept's mean nothing. "
                    + "Folds and resamples leave whole clusters out, so cross-fitting and the bootstrap fail. The cluster key allows for clustering without that term.",
                Doubt.Intervals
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

        if (options is not { SmallSample: true, Kind: IntervalKind.Sandwich } && Shortage(cohort) is { } shortage)
        {
            string remedy =
                options.Kind == IntervalKind.Sandwich
                    ? "--small-sample corrects them."
                    : "Only the sandwich has a correction: use --ci sandwich with --small-sample.";
            notes.Add(Note.Warning($"{shortage}, so the intervals are too narrow. {remedy}", Doubt.Intervals));
        }

        return notes;
    }

    /// <summary>Why the clusters are too few for uncorrected intervals; null if they are enough.</summary>
    private static string? Shortage(Cohort cohort)
    {
        SamplingDesign sampling = cohort.Sampling;
        string all = Numerals.Count(sampling.Units, "cluster");
        double effective = sampling.Totals(sampling.Weights).EffectiveSize();
        int fewest = cohort
            .Stages.SelectMany(stage => stage.Treatment.Received.Take(stage.Stage.Arms.Count))
            .Select(arm => sampling.Totals(arm).Count(patients => patients > 0))
            .Append(sampling.Units)
            .Min();
        return sampling.Units < EnoughClusters ? $"There are only {all}"
            : effective < EnoughClusters / 2 ? $"The {all} are so unequal that they are worth {Numerals.Rounded(effective, 2)}"
            : fewest < EnoughForAValue ? $"A regime's value may rest on as few as {fewest} of the {all}"
            : null;
    }
}
