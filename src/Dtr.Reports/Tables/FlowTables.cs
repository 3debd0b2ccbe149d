using Dtr.Core;

namespace Dtr.Reports;

/// <summary>The numbers behind the drawing of the patients' flow.</summary>
internal static class FlowTables
{
    /// <summary>For each stage but the last, what was received there against what was received next.</summary>
    public static IEnumerable<Grid> Moves(Fit fit, PatientFlow flow)
    {
        foreach ((int place, int[,] moves) in flow.Moves.Index())
        {
            (StageFit from, StageFit to) = (fit.Stages[place], fit.Stages[place + 1]);
            int[] columns = Occupied(flow.Counts[place + 1]);
            var grid = new Grid([
                GridColumn.Label(Phrases.Stage(from.Number, from.Treatment)),
                .. columns.Select(column => GridColumn.Number(Name(to, column), Phrases.Stage(to.Number, to.Treatment))),
            ]);
            foreach (int row in Occupied(flow.Counts[place]))
            {
                grid.Add([Name(from, row), .. columns.Select(column => Digits.Whole(moves[row, column]))]);
            }

            yield return grid;
        }
    }

    /// <summary>For each stage and option received, how many of those patients each method's rule gives the same.</summary>
    public static Grid Agreement(IReadOnlyList<Analysis> analyses)
    {
        var grid = new Grid([
            GridColumn.Label("Received"),
            GridColumn.Number("Patients"),
            .. analyses.Select(analysis => GridColumn.Range(analysis.Fit.Options.Method.Short(), "The rule gives the same")),
        ]);
        foreach (
            (int place, StageFit stage) in analyses[0]
                .Fit.Stages.Index()
                .Where(each => each.Item is { Patients: > 0, Dose.HasValue: false })
        )
        {
            grid.AddSection(Phrases.Stage(stage.Number, stage.Treatment));
            StageDiagnostics[] patients = [.. analyses.Select(analysis => analysis.Diagnostics.Value.Stages[place])];
            foreach ((int option, string name) in stage.Options.Index())
            {
                int received = patients[0].Received.AsSpan().Count(option);
                int Agreeing(StageDiagnostics each) =>
                    each.Received.Where((given, i) => given == option && each.Recommended[i] == option).Count();
                grid.Add([name, Digits.Whole(received), .. patients.Select(each => Digits.CountOf(Agreeing(each), received))]);
            }
        }

        return grid;
    }

    private static int[] Occupied(int[] counts) => [.. Enumerable.Range(0, counts.Length).Where(place => counts[place] > 0)];

    private static string Name(StageFit stage, int place) =>
        PatientFlow.Groups(stage).ElementAtOrDefault(place) ?? PatientFlow.NoChoice;
}
