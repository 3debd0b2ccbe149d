namespace Dtr.Core;

/// <summary>What a regime's true value is the mean of. For survival it is missing where a patient is censored, so that no censored time counts.</summary>
/// <param name="Tree">The outcome of a generated patient.</param>
/// <param name="WhyAbsent">What to say when a fresh patient has none.</param>
internal sealed record TrueOutcome(Expression Tree, string WhyAbsent)
{
    public static TrueOutcome Of(BoundModel model)
    {
        if (model.Survival is not { } survival)
        {
            return new TrueOutcome(model.Outcome.Tree, "A fresh patient has no outcome.");
        }

        var reachesHorizon = new Apply(
            Operation.GreaterOrEqual,
            [survival.Time.Tree, Literal.Of(survival.Horizon)],
            ColumnKind.Logical
        );
        var isKnown = new Apply(Operation.Or, [survival.Event.Tree, reachesHorizon], ColumnKind.Logical);
        return new TrueOutcome(
            new Apply(Operation.IfElse, [isKnown, model.Outcome.Tree, Literal.Of(double.NaN)], ColumnKind.Number),
            "A fresh patient is censored or has no survival time, so a regime's true value cannot be known. Mark each source of censoring: "
                + "its time, as in end ~ censoring(exponential(0.1)), or that it happens, as in lost ~ censoring(bernoulli(0.3))."
        );
    }
}
