using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>Reads and checks a known propensity for generated patients, as Core's <see cref="KnownChances"/> does.</summary>
internal static class LaneChances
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
            + stage.KnownChances.Sum(chance => 4 + (chance is null ? 0 : Generator.Length(chance.Tree)));
        program.Add(length, patient =>
        {
            Mask isActive = screening.IsActive(stage, patient);
            (Real[] chances, Mask isFaulty) = Read(stage, expressions, patient);
            patient.Raise(Alarm.Invalid, isActive & isFaulty);
            for (int arm = 0; arm < columns.Length; arm++)
            {
                columns[arm].Write(patient.Row, Real.Select(isActive, chances[arm], 0));
            }
        });

        return Array.ConvertAll(columns, column => (Product)column);
    }

    private static (Real[] Chances, Mask IsFaulty) Read(BoundStage stage, ExpressionCompiler expressions, Patient patient)
    {
        Real?[] written =
        [
            .. stage.KnownChances.Select(chance => chance is null ? (Real?)null : expressions.Compile(chance.Tree, patient.Get)),
        ];
        (Real all, Mask isFaulty) = (0, false);
        foreach (Real chance in written.OfType<Real>())
        {
            all += chance;
            isFaulty |= (chance < 0) | (chance > 1);
        }

        Real remainder = stage.KnownChances.Contains(null) ? Real.Max(0, 1 - all) : 0;
        Mask[] isOpen = LanePresence.Of(stage, expressions, patient).Open;
        Real[] chances = [.. stage.Arms.Select(option => Real.Select(isOpen[option], written[option] ?? remainder, 0))];
        Real open = chances.Aggregate((a, b) => a + b);
        isFaulty |=
            (Real.Abs(all + remainder - 1) > KnownChances.SumTolerance) & (Real.Abs(open - 1) > KnownChances.SumTolerance);

        Real treatment = patient.Get(stage.Treatment.Name);
        for (int arm = 0; arm < chances.Length; arm++)
        {
            isFaulty |= (chances[arm] <= 0) & treatment.EqualTo(expressions.Code(stage.Options[stage.Arms[arm]]));
        }

        return (Array.ConvertAll(chances, chance => chance / open), isFaulty);
    }
}
