namespace Dtr.Core;

/// <summary>The static regimes, which give everyone the same sequence of arms. They reuse what they can of a solution.</summary>
internal sealed class FixedSequences(Solution solution, Sandwich sandwich)
{
    /// <summary>Past this many fixed sequences, only those that keep to one arm are compared.</summary>
    private const int MostSequences = 64;

    /// <summary>A report's budget for its sequences, in patients times the square of the coefficients: a few seconds.</summary>
    private const double ReportBudget = 4e9;

    private const int FewestInReport = 4;

    private Cohort Cohort => solution.Cohort;

    /// <summary>Each sequence to compare, as an arm for each stage. For a report of a large model, only the commonest.</summary>
    public List<int[]> Choose(bool forReport, ICollection<Note> notes)
    {
        List<int[]> all = All(notes);

        // With several stages each sequence costs about as much as the fit did.
        double cost = Cohort.Size * Math.Pow(sandwich.Count, 2);
        int most = (int)Math.Clamp(ReportBudget / cost, FewestInReport, MostSequences);
        if (!forReport || Cohort.Stages.Count == 1 || all.Count <= most)
        {
            return all;
        }

        notes.Add(
            Note.Info(
                $"This model is large, so of {all.Count} fixed sequences the report compares the {most} that the most patients followed. "
                    + "'dtr evaluate' compares them all."
            )
        );
        return [.. all.Intersect(all.OrderByDescending(Followers).Take(most))];
    }

    public (Solution Solution, Sandwich Sandwich) Solve(int[] arms) => Follow([.. Cohort.Stages.Zip(arms, Always)]);

    /// <summary>The same for any regime, by each patient's arm at each stage.</summary>
    public (Solution Solution, Sandwich Sandwich) Follow(IReadOnlyList<int[]> policy)
    {
        Solution fixedCare = (solution.Induction with { Policy = policy }).SolveAgain(solution);

        // A regime enters the estimating equations only through the pseudo-outcomes, of which a single stage has none.
        return (fixedCare, Cohort.Stages.Count == 1 ? sandwich : new Sandwich(fixedCare));
    }

    public static int[] Always(StageData stage, int arm) =>
        [.. Enumerable.Range(0, stage.Size).Select(row => stage.Treatment.ArmOrFirstOpen(arm, row))];

    private static bool Follows(StageData stage, int arm, int row) =>
        stage.Active[row] == 0 || stage.Treatment.Received[stage.Treatment.ArmOrFirstOpen(arm, row)][row] != 0;

    private int Followers(int[] arms)
    {
        IEnumerable<int> rows = Enumerable.Range(0, Cohort.Size).Where(row => Cohort.Complete[row] != 0);
        foreach ((StageData stage, int arm) in Cohort.Stages.Zip(arms))
        {
            rows = rows.Where(row => Follows(stage, arm, row));
        }

        return rows.Count();
    }

    private List<int[]> All(ICollection<Note> notes)
    {
        if (Cohort.Stages.Aggregate(1.0, (count, stage) => count * stage.Arms) > MostSequences)
        {
            notes.Add(
                Note.Info(
                    $"There are more than {MostSequences} fixed sequences, so only those that keep to one option are compared."
                )
            );
            int shared = Cohort.Stages.Min(stage => stage.Arms);
            return [.. Enumerable.Range(0, shared).Select(arm => Enumerable.Repeat(arm, Cohort.Stages.Count).ToArray())];
        }

        List<int[]> sequences =
        [
            [],
        ];
        foreach (StageData stage in Cohort.Stages)
        {
            sequences = [.. sequences.SelectMany(start => Enumerable.Range(0, stage.Arms).Select(arm => (int[])[.. start, arm]))];
        }

        return sequences;
    }
}
