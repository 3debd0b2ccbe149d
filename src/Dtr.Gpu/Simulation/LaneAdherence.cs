using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Follows a generated patient through the stages of an embedded regime, as Core's <see cref="Adherence"/> does.</summary>
/// <param name="generated">The patients.</param>
/// <param name="regime">The regime, as the pilot embeds it.</param>
internal sealed class LaneAdherence(GeneratedRows generated, EmbeddedRegime regime)
{
    private StageRows[] Stages => generated.Rows.Stages;

    public static Mask Received(StageRows stage, int arm, Row row) =>
        arm > 0
            ? row[stage.Received[arm - 1]] > 0
            : stage.Received.Aggregate((Mask)true, (none, other) => none & !(row[other] > 0));

    /// <summary>Whether a complete patient's treatments agree with the regime at every stage.</summary>
    public Mask Follows(Row row) => Reaches(Stages.Length, row);

    /// <summary>Whether the patient follows the regime to one of its choices, and receives the arm chosen.</summary>
    public Mask Takes(EmbeddedChoice choice, Row row)
    {
        int stage = regime.Cohort.IndexOf(choice.Among.Stage.Stage);
        return Reaches(stage, row) & Faces(Stages[stage], choice, row) & Received(Stages[stage], choice.Arm, row);
    }

    /// <summary>Whether the patient follows the regime to a randomisation for which it has no choice, since the pilot had none like it.</summary>
    public Mask Strays(Row row)
    {
        Mask strays = false;
        foreach ((int number, StageRows stage) in Stages.Index())
        {
            Real open = Enumerable
                .Range(0, stage.Arms)
                .Aggregate((Real)0, (count, arm) => count + IsOpen(stage, arm, row).Indicator);
            Mask hasChoice = Choices(number).Aggregate((Mask)false, (any, choice) => any | Faces(stage, choice, row));
            strays |= Reaches(number, row) & (row[stage.Active] > 0) & (open > 1) & !hasChoice;
        }

        return strays;
    }

    private static Mask IsOpen(StageRows stage, int arm, Row row) => row[(stage.KnownProbabilities ?? stage.Feasible)[arm]] > 0;

    private static Mask Faces(StageRows stage, EmbeddedChoice choice, Row row)
    {
        Mask faces = row[stage.Active] > 0;
        for (int arm = 0; arm < stage.Arms; arm++)
        {
            faces &= choice.Among.Open.Contains(arm) ? IsOpen(stage, arm, row) : !IsOpen(stage, arm, row);
        }

        return faces;
    }

    private IEnumerable<EmbeddedChoice> Choices(int stage) => regime.At(regime.Cohort.Stages[stage].Stage);

    private Mask Reaches(int stage, Row row)
    {
        Mask follows = row[generated.Complete] > 0;
        for (int earlier = 0; earlier < stage; earlier++)
        {
            foreach (EmbeddedChoice choice in Choices(earlier))
            {
                follows &= !Faces(Stages[earlier], choice, row) | Received(Stages[earlier], choice.Arm, row);
            }
        }

        return follows;
    }
}
