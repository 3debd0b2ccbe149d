using MathNet.Numerics.Statistics;

namespace Dtr.Core;

/// <summary>Reasons to doubt a survival analysis: who reached each stage, and what the censoring weights rest on.</summary>
internal static class SurvivalChecks
{
    /// <summary>Above this weight, fewer than one in ten of the patients like this one stayed uncensored.</summary>
    private const double ExtremeWeight = 10;

    public static IEnumerable<Note> OnStagesReached(BoundModel model, Screening screening, Table table)
    {
        const string Kept =
            "They are taken to have died or been censored before it, or never to have needed it, and stay in the analysis.";
        return
        [
            .. StageFindings.Warn(
                Unreached(stage => stage.Eligible is null),
                $"{Kept} Say who reached it with eligible.",
                Doubt.Data
            ),
            .. StageFindings.Inform(Unreached(stage => stage.Eligible is not null), Kept),
            .. StageFindings.Warn(
                from stage in model.Stages
                let count = screening.Stages[stage.Number - 1].Untreated
                where count > 0 && stage.Source.Feasible.Count == 0
                select (
                    stage,
                    $"{Numerals.Count(count, "uncensored patient")} reached this decision but had no treatment recorded."
                ),
                "They are taken to have had the event before it was given, and stay in the earlier stages. If so, add & !is.na() of the treatment to eligible; "
                    + "if it is only missing, impute it.",
                Doubt.Data
            ),
            .. StageFindings.Warn(
                UncountedTimes(model, screening, table),
                "That time does not count toward their survival. Add it to the stage before, or correct eligible.",
                Doubt.Data
            ),
        ];

        IEnumerable<(BoundStage, string)> Unreached(Func<BoundStage, bool> among) =>
            from stage in model.Stages.Where(among)
            let count = screening.Stages[stage.Number - 1].Unreached
            where count > 0
            select (stage, $"No treatment is recorded at this decision for {Numerals.Count(count, "patient")}.");
    }

    public static IEnumerable<Note> OnCensoring(Nuisance nuisance) =>
        nuisance.Cohort.FollowUp is not { Censored: > 0 } followUp ? []
        : double.IsFinite(followUp.Horizon)
            ? [.. OnRestrictedMean(nuisance.Censoring.Overall!.Weights, followUp), .. DependentCensoring.Run(nuisance)]
        : [OnAssumption(followUp), .. OnStageWeights(nuisance)];

    private static IEnumerable<(BoundStage, string)> UncountedTimes(BoundModel model, Screening screening, Table table)
    {
        var reader = new TableReader(table, model.Source.Parameters);
        foreach (BoundStage stage in model.Stages.Skip(1).Where(stage => stage.Time is not null))
        {
            // A patient who never reached the stage may have any filler there, even a word.
            Func<int, Cell> time = reader.Compile(stage.Time!.Tree);
            bool[] eligible = screening.Stages[stage.Number - 1].Eligible;
            List<int> rows =
            [
                .. Enumerable.Range(0, table.RowCount).Where(row => !eligible[row] && screening.LostAt[row] == Screening.Never),
            ];
            rows = Results.Catch(() => rows.FindAll(row => time(row).Number > 0)).Match(found => found, _ => []);
            if (rows.Count > 0)
            {
                yield return (
                    stage,
                    $"{stage.Time.Text} is above 0 for {Numerals.Count(rows.Count, "patient")} who did not reach it, as in {table.DescribeRow(rows[0])}."
                );
            }
        }
    }

    private static IEnumerable<Note> OnRestrictedMean(double[] weights, FollowUp followUp)
    {
        List<int> heavy = [.. Enumerable.Range(0, weights.Length).Where(row => weights[row] > ExtremeWeight)];
        if (heavy.Count == 0)
        {
            yield break;
        }

        double limit = heavy.Min(row => Math.Min(followUp.Time[row], followUp.Horizon));
        double lastSafe = followUp.Time.Where((time, row) => time < limit && weights[row] > 0).DefaultIfEmpty(limit).Max();
        yield return Note.Warning(
            $"{Extreme(weights)} The results lean on those few, and the intervals may be too narrow. Use a shorter horizon, such as "
                + $"{Numerals.Exact(Numerals.Roundest(0.9 * lastSafe, lastSafe))}{(followUp.Terms is null ? "" : ", or fewer censoring terms")}.",
            Doubt.Evidence
        );
    }

    private static IEnumerable<Note> OnStageWeights(Nuisance nuisance) =>
        StageFindings.Warn(
            from stage in nuisance.Cohort.Stages.Zip(nuisance.Censoring.Stages)
            where stage.Second!.Weights.Max() > ExtremeWeight
            select (stage.First.Stage, Extreme(stage.Second!.Weights)),
            "The results lean on those few, and the intervals may be too narrow. Use fewer censoring terms, or the restricted mean.",
            Doubt.Evidence
        );

    private static string Extreme(double[] weights)
    {
        double[] heavy = Array.FindAll(weights, weight => weight > ExtremeWeight);
        return $"The censoring weights are extreme: above {Numerals.Exact(ExtremeWeight)} for {Numerals.Count(heavy.Length, "patient")}, who carry "
            + $"{Numerals.Percent(heavy.Total() / weights.Total())} of the weight, and up to {Numerals.Rounded(heavy.Max(), 3)}.";
    }

    /// <summary>Under the assumption a censored time is a part of a time like the others, and so does not tend to be longer.</summary>
    private static Note OnAssumption(FollowUp followUp)
    {
        const double Plainly = 3.3;
        double[] Logs(int seen) =>
            [.. followUp.Time.Where((time, row) => time > 0 && followUp.Event[row] == seen).Select(time => Math.Log(time))];
        (double[] censored, double[] events) = (Logs(0), Logs(1));
        double lead = censored.Mean() - events.Mean();
        string evidence =
            lead > Plainly * Math.Sqrt((censored.Variance() / censored.Length) + (events.Variance() / events.Length))
                ? $" These data suggest just that: the censored times are typically {Numerals.Rounded(Math.Exp(lead), 2)} times as long as the others."
                : "";
        return Note.Warning(
            "The accelerated failure time form assumes that, given the history, being censored is unrelated to the survival time. A fixed end of "
                + $"follow-up breaks that, since it censors those who live longest.{evidence} The restricted mean allows for it: give survival a time and a horizon.",
            Doubt.Rule
        );
    }
}
