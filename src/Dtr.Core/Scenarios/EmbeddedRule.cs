namespace Dtr.Core;

/// <summary>What an embedded regime gives a fresh patient at one stage.</summary>
/// <param name="regime">The regime.</param>
/// <param name="stage">The stage.</param>
/// <param name="compile">Compiles an expression over a generated patient's values.</param>
internal sealed class EmbeddedRule(EmbeddedRegime regime, BoundStage stage, Func<Expression, Func<Cell[], Cell>> compile)
{
    private readonly EmbeddedChoice[] choices = [.. regime.At(stage)];
    private readonly Func<Cell[], Cell>? eligible = Compile(stage.Eligible, compile);
    private readonly Func<Cell[], Cell>?[] feasible = [.. stage.Feasible.Select(each => Compile(each, compile))];
    private readonly Func<Cell[], Cell>?[] known = [.. stage.KnownProbabilities.Select(each => Compile(each, compile))];

    /// <summary>The option; null for a patient who faces no choice, and so keeps the treatment generated.</summary>
    public Cell? Decide(Cell[] values)
    {
        if (!Holds(eligible, values))
        {
            return null;
        }

        Span<int> open = stackalloc int[stage.Arms.Count];
        int count = 0;
        for (int arm = 0; arm < open.Length; arm++)
        {
            if (IsOpen(stage.Arms[arm], values))
            {
                open[count++] = arm;
            }
        }

        foreach (EmbeddedChoice choice in choices)
        {
            if (AreSame(choice.Among.Open, open[..count]))
            {
                return stage.Options[stage.Arms[choice.Arm]];
            }
        }

        return count > 1 ? stage.Options[stage.Arms[open[0]]] : (Cell?)null;
    }

    private static Func<Cell[], Cell>? Compile(BoundExpression? expression, Func<Expression, Func<Cell[], Cell>> compile) =>
        expression is null ? null : compile(expression.Tree);

    private static bool Holds(Func<Cell[], Cell>? condition, Cell[] values) =>
        condition is null || Known(condition(values).Number) != 0;

    private static double Known(double number) =>
        double.IsNaN(number)
            ? throw ProblemException.Estimation(
                FailureCause.InvalidValue,
                "A fresh patient lacks a value that settles their options."
            )
            : number;

    private static bool AreSame(ValueList<int> arms, ReadOnlySpan<int> others)
    {
        bool same = arms.Count == others.Length;
        for (int i = 0; same && i < others.Length; i++)
        {
            same = arms[i] == others[i];
        }

        return same;
    }

    private bool IsOpen(int option, Cell[] values) =>
        Holds(feasible[option], values) && (known.Length == 0 || Known(Probability(option, values)) > 0);

    private double Probability(int option, Cell[] values)
    {
        if (known[option] is { } own)
        {
            return own(values).Number;
        }

        double others = 0;
        foreach (Func<Cell[], Cell>? other in known)
        {
            others += other?.Invoke(values).Number ?? 0;
        }

        return 1 - others;
    }
}
