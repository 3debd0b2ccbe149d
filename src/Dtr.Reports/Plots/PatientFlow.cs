using Dtr.Core;

namespace Dtr.Reports;

/// <summary>How many patients received each option at each stage, and how many went from each to each at the next.</summary>
/// <param name="Counts">For each stage, the patients on each option, and last those who faced no choice.</param>
/// <param name="Moves">For each stage but the last, the patients by their place in its counts and in the next stage's.</param>
internal sealed record PatientFlow(IReadOnlyList<int[]> Counts, IReadOnlyList<int[,]> Moves)
{
    public const string NoChoice = "no choice";

    /// <summary>A stage's options. All doses make one group.</summary>
    public static ValueList<string> Groups(StageFit stage) => stage.Dose.HasValue ? ["a dose"] : stage.Options;

    public static PatientFlow Of(Fit fit, Diagnostics diagnostics)
    {
        List<int[]> counts = [];
        List<int[,]> moves = [];
        int[] before = [];
        foreach ((StageFit stage, StageDiagnostics patients) in fit.Stages.Zip(diagnostics.Stages))
        {
            int[] places = Places(fit.Sample.Patients, Groups(stage).Count, patients);
            var count = new int[Groups(stage).Count + 1];
            Array.ForEach(places, place => count[place]++);
            if (counts.Count > 0)
            {
                var move = new int[counts[^1].Length, count.Length];
                for (int i = 0; i < places.Length; i++)
                {
                    move[before[i], places[i]]++;
                }

                moves.Add(move);
            }

            counts.Add(count);
            before = places;
        }

        return new PatientFlow(counts, moves);
    }

    private static int[] Places(int patients, int noChoice, StageDiagnostics stage)
    {
        var places = new int[patients];
        Array.Fill(places, noChoice);
        for (int i = 0; i < stage.Patients.Length; i++)
        {
            places[stage.Patients[i]] = stage.Received[i];
        }

        return places;
    }
}
