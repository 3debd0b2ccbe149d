using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>Walks each generated patient's own path through the model, as Core's <see cref="Screening"/> does, to find where they are lost.</summary>
internal sealed class LaneScreening(ScenarioCell cell, ExpressionCompiler expressions)
{
    // No user's variable has an empty name.
    private const string LostAtName = "";
    private const double Never = Screening.Never;

    private BoundModel Model => cell.Model;

    public bool MayLose { get; } =
        cell.Steps.Any(step => step.MayBeMissing)
        || Needs(cell.Model).Any(need => need.Tree.Parts().Any(part => part is Literal { Value.IsMissing: true }));

    /// <summary>The last stage whose history is whole, or <see cref="Screening.Never"/>.</summary>
    public Real LostAt(Patient patient) => MayLose ? patient.Get(LostAtName) : Never;

    public Mask IsComplete(Patient patient) => LostAt(patient).EqualTo(Never);

    public Mask IsActive(BoundStage stage, Patient patient) =>
        IsComplete(patient) & LanePresence.Of(stage, expressions, patient).Choosing;

    public Mask IsAtRisk(BoundStage stage, DropoutGroup group, Patient patient)
    {
        Mask isEligible = LanePresence.Of(stage, expressions, patient).Eligible;
        Mask isInGroup = group == DropoutGroup.Ineligible ? !isEligible : isEligible;
        Mask leftEarlier = group == DropoutGroup.Eligible ? IsLost(stage, DropoutGroup.BeforeTreatment, patient) : false;
        return (LostAt(patient) >= stage.Number) & isInGroup & !leftEarlier;
    }

    /// <summary>Whether a patient who is at risk in a group is lost there.</summary>
    public Mask IsLost(BoundStage stage, DropoutGroup group, Patient patient)
    {
        Mask isLost = LostAt(patient).EqualTo(stage.Number);
        if (group != DropoutGroup.BeforeTreatment)
        {
            return isLost;
        }

        return stage.DropoutAfterTreatment.Any() ? isLost & expressions.Read(stage.Treatment, patient.Get).IsMissing : false;
    }

    public void AddTo(PatientProgram program)
    {
        if (MayLose)
        {
            program.Add(0, patient => patient.Set(LostAtName, Never));
        }

        foreach (BoundStage stage in Model.Stages)
        {
            int irregular = stage.History.Count(need => !expressions.TraitsOf(need.Tree).IsRegular);
            program.Add(LanePresence.Length(stage) + irregular, patient => Walk(stage, patient));
        }

        program.Add(0, patient => Need(Model.Outcome, true, Model.Stages.Count, patient));
        foreach (BoundStage stage in Model.Stages.Where(stage => MayLose && stage is { Dropout: not null, Eligible: not null }))
        {
            program.Add(LanePresence.Length(stage), patient => ScreenIneligible(stage, patient));
        }

        foreach (BoundStage stage in Model.Stages)
        {
            program.Add(LanePresence.Length(stage), patient => WatchForSurprises(stage, patient));
        }
    }

    public static IEnumerable<BoundExpression> Needs(BoundModel model) =>
        model
            .Stages.SelectMany(stage =>
                stage.Conditions.Concat(stage.History).Concat(stage.Dropout?.Expressions ?? []).Append(stage.Variance)
            )
            .OfType<BoundExpression>()
            .Append(model.Outcome);

    private void Walk(BoundStage stage, Patient patient)
    {
        int before = stage.Number - 1;
        LanePresence presence = LanePresence.Of(stage, expressions, patient);
        Need(stage.Eligible, true, before, patient);
        foreach (BoundExpression? need in stage.Feasible.Concat(stage.DropoutHistory))
        {
            Need(need, presence.Eligible, before, patient);
        }

        foreach (BoundExpression need in stage.DropoutAfterTreatment)
        {
            Mask isTreated = !expressions.Read(stage.Treatment, patient.Get).IsMissing;
            Need(need, presence.Known & isTreated, before, patient);
            Need(need, presence.Eligible, stage.Number, patient);
        }

        foreach (BoundExpression need in stage.History)
        {
            Need(need, presence.Choosing, before, patient);
        }

        Need(new BoundExpression(stage.Treatment.Name, stage.Treatment), presence.Choosing, stage.Number, patient);
        Need(stage.Variance, presence.Choosing, stage.Number, patient);
        CheckTreatment(stage, presence, patient);
    }

    /// <summary>Core gives the ineligible the variables that every complete one of them has, which must be those of the pilot.</summary>
    private void ScreenIneligible(BoundStage stage, Patient patient)
    {
        Mask isIneligible = !LanePresence.Of(stage, expressions, patient).Eligible;
        Mask isComplete = IsComplete(patient);
        foreach (BoundExpression input in stage.DropoutHistory)
        {
            Mask has = expressions.Read(input.Tree, patient.Get).IsFinite;
            patient.Raise(Alarm.Surprise, isIneligible & isComplete & (stage.IneligibleInputs.Contains(input) ? !has : has));
        }

        foreach (BoundExpression input in stage.IneligibleInputs)
        {
            Need(input, isIneligible & !isComplete, stage.Number - 1, patient);
        }
    }

    private void CheckTreatment(BoundStage stage, LanePresence presence, Patient patient)
    {
        Operand treatment = expressions.Read(stage.Treatment, patient.Get);
        Mask isOption = expressions.IsAlwaysAmong(stage.Treatment, stage.Options);
        for (int option = 0; option < stage.Options.Count; option++)
        {
            Mask received = treatment.Value.EqualTo(expressions.Code(stage.Options[option]));
            isOption |= received;
            patient.Raise(Alarm.Invalid, presence.Known & received & !presence.Open[option]);
        }

        patient.Raise(Alarm.Invalid, presence.Eligible & !treatment.IsMissing & !isOption);
    }

    private void Need(BoundExpression? expression, Mask among, int stage, Patient patient)
    {
        if (expression is null || expressions.TraitsOf(expression.Tree).IsRegular)
        {
            return;
        }

        Operand value = expressions.Read(expression.Tree, patient.Get);
        Mask lacks =
            MayLose && Model.Source.Missing != MissingData.Error
                ? among & value.IsMissing & expressions.ReadsMissing(expression.Tree, patient.Get)
                : false;
        patient.Raise(Alarm.Invalid, among & !value.IsFinite & !lacks);
        if (!lacks.IsNever)
        {
            patient.Set(LostAtName, Real.Select(lacks, Real.Min(stage, LostAt(patient)), LostAt(patient)));
        }
    }

    private void WatchForSurprises(BoundStage stage, Patient patient)
    {
        patient.Raise(Alarm.Surprise, IsComplete(patient) & LanePresence.Of(stage, expressions, patient).HasNewChoice(stage));
        IEnumerable<DropoutGroup> groups = Model.Source.Missing == MissingData.Ipw ? Enum.GetValues<DropoutGroup>() : [];
        foreach (DropoutGroup group in groups.Except(stage.DropoutModels.Select(dropout => dropout.Group)))
        {
            patient.Raise(Alarm.Surprise, IsAtRisk(stage, group, patient) & IsLost(stage, group, patient));
        }
    }
}
