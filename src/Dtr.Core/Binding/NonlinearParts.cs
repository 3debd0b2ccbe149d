namespace Dtr.Core;

/// <summary>The parts of a stage that are written as expressions in named parameters.</summary>
/// <param name="Main">The treatment-free part, unless it is a formula.</param>
/// <param name="Contrast">The contrast, unless it is a formula; or the whole Q-function.</param>
/// <param name="IsQFunction">Whether <paramref name="Contrast"/> is the whole Q-function.</param>
/// <param name="Parameters">
/// The unknowns with their starting values: the main part's own, then those common to all options, then those of which each
/// option has a copy.
/// </param>
/// <param name="MainCount">How many belong to the main part alone.</param>
/// <param name="PerOptionCount">How many have a copy for each option.</param>
internal sealed record NonlinearParts(
    BoundExpression? Main,
    BoundExpression? Contrast,
    bool IsQFunction,
    ValueList<Parameter> Parameters,
    int MainCount,
    int PerOptionCount
)
{
    private int CommonCount => Parameters.Count - PerOptionCount;

    /// <summary>Puts the parameters in the order of <see cref="Parameters"/>. On entry, unknowns index <paramref name="start"/>.</summary>
    public static NonlinearParts Arrange(
        BoundExpression? main,
        BoundExpression? contrast,
        string? ownTreatment,
        ValueList<Parameter> start
    )
    {
        int[] sorts =
        [
            .. start.Select(
                (parameter, index) =>
                    (Uses(main, index), Uses(contrast, index)) switch
                    {
                        (false, false) => throw ProblemException.Model(
                            $"'{parameter.Name}' has a starting value, but no expression uses it. Write main or contrast without a ~ to make it an expression."
                        ),
                        (true, false) => 0,
                        _ when ownTreatment is not null => Derivative
                            .Of(contrast!.Tree, index)
                            .ColumnNames()
                            .Contains(ownTreatment)
                            ? 1
                            : 0,
                        (true, true) => 1,
                        _ => 2,
                    }
            ),
        ];
        int[] order = [.. Enumerable.Range(0, start.Count).OrderBy(index => sorts[index])];
        return new NonlinearParts(
            Renumbered(main),
            Renumbered(contrast),
            ownTreatment is not null,
            [.. order.Select(index => start[index])],
            sorts.Count(sort => sort == 0),
            sorts.Count(sort => sort == 2)
        );

        BoundExpression? Renumbered(BoundExpression? part) =>
            part is null
                ? null
                : part with
                {
                    Tree = part.Tree.Replace(leaf => leaf is Unknown old ? new Unknown(Array.IndexOf(order, old.Index)) : leaf),
                };
    }

    /// <summary>Each arm's contrast with the first. The copies for later arms follow the first copy among the unknowns.</summary>
    public static Expression[] Contrasts(
        Expression written,
        string? ownTreatment,
        int commonCount,
        int perOptionCount,
        IReadOnlyList<Cell> arms
    ) =>
        [
            .. arms.Select(
                (value, arm) =>
                    arm == 0 ? Derivative.Zero
                    : ownTreatment is not null
                        ? Derivative.Minus(Given(written, ownTreatment, value), Given(written, ownTreatment, arms[0]))
                    : written.Replace(leaf =>
                        leaf is Unknown own && own.Index >= commonCount
                            ? new Unknown(own.Index + ((arm - 1) * perOptionCount))
                            : leaf
                    )
            ),
        ];

    public Expression MainOf(BoundStage stage) =>
        IsQFunction ? Given(Contrast!.Tree, stage.Treatment.Name, stage.Options[stage.Arms[0]]) : Main?.Tree ?? Derivative.Zero;

    public Expression[] ContrastsOf(BoundStage stage) =>
        Contrasts(
            Contrast?.Tree ?? Derivative.Zero,
            IsQFunction ? stage.Treatment.Name : null,
            CommonCount,
            PerOptionCount,
            [.. stage.Arms.Select(option => stage.Options[option])]
        );

    /// <summary>Every unknown once the copies are made, with its arm; 0 for one that belongs to none.</summary>
    public IEnumerable<(Parameter Parameter, int Arm)> Unknowns(int arms) =>
        Parameters
            .Take(CommonCount)
            .Select((parameter, index) => (parameter, index >= MainCount && arms == 2 ? 1 : 0))
            .Concat(
                Enumerable
                    .Range(1, arms - 1)
                    .SelectMany(arm => Parameters.Skip(CommonCount).Select(parameter => (parameter, arm)))
            );

    /// <summary>The contrast as a regime stores it, and the number of leading main-part parameters that it omits.</summary>
    public (NonlinearForm Form, int Skipped) ForRegime()
    {
        int skipped = IsQFunction ? 0 : MainCount;
        ValueList<string> names = [.. Parameters.Select(parameter => parameter.Name)];
        return (
            new NonlinearForm(
                Contrast!.Text,
                IsQFunction,
                [.. names.Take(CommonCount).Skip(skipped)],
                [.. names.Skip(CommonCount)]
            ),
            skipped
        );
    }

    /// <summary>The expressions at the starting values and under each option, which shows the data that they need.</summary>
    public IEnumerable<BoundExpression> AtStart(BoundStage stage) =>
        from part in new[] { Main, Contrast }.OfType<BoundExpression>()
        let started = part.Tree.Replace(leaf => leaf is Unknown unknown ? Literal.Of(Parameters[unknown.Index].Value) : leaf)
        from option in IsQFunction ? stage.Options : [Cell.Missing]
        select new BoundExpression($"{part.Text}, at the starting values,", Given(started, stage.Treatment.Name, option));

    private static bool Uses(BoundExpression? part, int index) =>
        part is not null && part.Tree.Parts().Contains(new Unknown(index));

    private static Expression Given(Expression expression, string treatment, Cell option) =>
        expression.Replace(leaf =>
            leaf is ColumnValue column && column.Name == treatment ? new Literal(option, column.Kind) : leaf
        );
}

/// <summary>The contrast of a nonlinear stage. The coefficients are the common names' and then, option by option, the others'.</summary>
/// <param name="Expression">The contrast; or the whole Q-function, which reads the treatment.</param>
/// <param name="IsQFunction">Whether <paramref name="Expression"/> is the whole Q-function.</param>
/// <param name="Common">The parameters that are the same for every option.</param>
/// <param name="PerOption">The parameters of which each option but the reference has a copy.</param>
internal sealed record NonlinearForm(string Expression, bool IsQFunction, ValueList<string> Common, ValueList<string> PerOption);
