namespace Dtr.Core;

/// <summary>The patients who follow a regime as far as one randomisation, and to whom it gives the same option there.</summary>
/// <param name="Stage">The stage.</param>
/// <param name="Option">The option's label.</param>
/// <param name="Reached">Those patients' rows.</param>
/// <param name="Followed">How many of them received the option, and were not censored.</param>
/// <param name="Share">Their share of all who follow the regime as far as the stage.</param>
internal sealed record AdherenceCell(BoundStage Stage, string Option, int[] Reached, int Followed, double Share);

/// <summary>Follows a regime's patients through the stages. Its mean rests on each group that they pass through, however many follow in all.</summary>
internal sealed class Adherence
{
    /// <summary>A regime has no estimate if nobody stands for this share of its patients.</summary>
    private const double MostUnrepresented = 0.05;

    public Adherence(Cohort cohort, IReadOnlyList<int[]> arms)
    {
        int[] rows = [.. Enumerable.Range(0, cohort.Size).Where(row => cohort.Complete[row] != 0)];
        foreach ((StageData stage, int[] given) in cohort.Stages.Zip(arms))
        {
            bool Follows(int row) => stage.Active[row] == 0 || stage.Treatment.Received[given[row]][row] != 0;

            foreach (Randomisation group in Randomisation.Among(stage, rows))
            {
                foreach (IGrouping<int, int> cell in group.Rows.GroupBy(row => given[row]))
                {
                    string option = stage.Stage.ArmLabels[cell.Key];
                    if (!group.Open.Contains(cell.Key))
                    {
                        throw ProblemException.Model(
                            $"{stage.Stage.Title}: It gives '{option}' in {cohort.Table.DescribeRow(cell.First())}, where that had a probability of 0."
                        );
                    }

                    Cells.Add(
                        new AdherenceCell(
                            stage.Stage,
                            option,
                            [.. cell],
                            cell.Count(row => Follows(row) && cohort.Uncensored[row] != 0),
                            (double)cell.Count() / rows.Length
                        )
                    );
                }
            }

            rows = Array.FindAll(rows, Follows);
        }

        Followers = rows.Length;
    }

    public List<AdherenceCell> Cells { get; } = [];

    /// <summary>The patients whose treatments are consistent with the regime at every stage.</summary>
    public int Followers { get; }

    /// <summary>
    /// The largest group in which nobody followed, if such groups leave the regime without an estimate. Its weighted mean would be that of
    /// the other patients alone: of the responders, say.
    /// </summary>
    public AdherenceCell? Gap
    {
        get
        {
            List<AdherenceCell> empty = Cells.FindAll(cell => cell.Followed == 0);
            return empty.Sum(cell => cell.Share) >= MostUnrepresented ? empty.MaxBy(cell => cell.Share) : null;
        }
    }

    /// <summary>Whether two regimes treat every patient alike, for as long as the patient follows them.</summary>
    public bool IsAlike(Adherence other) =>
        Cells.Count == other.Cells.Count
        && Cells
            .Zip(other.Cells)
            .All(pair =>
                (pair.First.Stage.Number, pair.First.Option) == (pair.Second.Stage.Number, pair.Second.Option)
                && pair.First.Reached.AsSpan().SequenceEqual(pair.Second.Reached)
            );
}
