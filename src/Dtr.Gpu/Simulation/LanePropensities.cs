using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>Reads and checks a known propensity for generated patients, as Core's <see cref="DesignPropensities"/> does.</summary>
internal static class LanePropensities
{
    /// <summary>A column for each arm.</summary>
    public static Product[] Store(
        BoundStage stage,
        ExpressionCompiler expressions,
        LaneScreening screening,
        PatientProgram program,
        Workspace space
    )
    {
        StoredFactor[] columns = [.. stage.Arms.Select(_ => space.Column())];
        int length =
            LanePresence.Length(stage)
            + stage.KnownProbabilities.Sum(probability => 4 + (probability is null ? 0 : Generator.Length(probability.Tree)));
        program.Add(length, patient =>
        {
            Mask isActive = screening.IsActive(stage, patient);
            (Real[] probabilities, Mask isFaulty) = Read(stage, expressions, patient);
            patient.Raise(Alarm.Invalid, isActive & isFaulty);
            for (int arm = 0; arm < columns.Length; arm++)
            {
                columns[arm].Write(patient.Row, Real.Select(isActive, probabilities[arm], 0));
            }
        });

        return Array.ConvertAll(columns, column => (Product)column);
    }

    private static (Real[] Probabilities, Mask IsFaulty) Read(BoundStage stage, ExpressionCompiler expressions, Patient patient)
    {
        Real?[] written =
        [
            .. stage.KnownProbabilities.Select(probability =>
                probability is null ? (Real?)null : expressions.Compile(probability.Tree, patient.Get)
            ),
        ];
        (Real all, Mask isFaulty) = (0, false);
        foreach (Real probability in written.OfType<Real>())
        {
            all += probability;
            isFaulty |= (probability < 0) | (probability > 1);
        }

        Real remainder = stage.KnownProbabilities.Contains(null) ? Real.Max(0, 1 - all) : 0;
        Mask[] isOpen = LanePresence.Of(stage, expressions, patient).Open;
        Real[] probabilities = [.. stage.Arms.Select(option => Real.Select(isOpen[option], written[option] ?? remainder, 0))];
        Real open = probabilities.Aggregate((a, b) => a + b);
        isFaulty |=
            (Real.Abs(all + remainder - 1) > DesignPropensities.SumTolerance)
            & (Real.Abs(open - 1) > DesignPropensities.SumTolerance);

        Real treatment = patient.Get(stage.Treatment.Name);
        for (int arm = 0; arm < probabilities.Length; arm++)
        {
            isFaulty |= (probabilities[arm] <= 0) & treatment.EqualTo(expressions.Code(stage.Options[stage.Arms[arm]]));
        }

        return (Array.ConvertAll(probabilities, probability => probability / open), isFaulty);
    }
}
