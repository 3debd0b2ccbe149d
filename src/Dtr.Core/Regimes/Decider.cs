namespace Dtr.Core;

/// <summary>One rule of a regime, compiled. It has no state, so any number of threads may use it.</summary>
internal sealed class Decider
{
    private readonly double level;
    private readonly double degrees;
    private readonly Condition? eligible;
    private readonly Condition?[] feasible;
    private readonly int[] armOfOption;
    private readonly List<SupportReader> support;
    private readonly (ObservedRange Range, int Slot, Cell[] Levels)[] ranges;

    public Decider(int number, RuleDefinition rule, RegimeDefinition regime, HistoryLayout layout)
    {
        (Number, Rule, Layout, Goal, level, degrees) = (number, rule, layout, regime.Goal, regime.Level, regime.DegreesOfFreedom);
        TreatmentSlot = layout.Slot(rule.Treatment);
        Options = [.. rule.Options.Select(option => layout.Value(option, TreatmentSlot))];
        eligible = Compile(rule.Eligible);
        feasible =
        [
            .. rule.Options.Select(option => Compile(rule.Feasible.FirstOrDefault(entry => entry.Option == option)?.Expression)),
        ];
        armOfOption = [.. rule.Options.Select(rule.Arms.IndexOf)];
        Contrast = rule.Contrast switch
        {
            TreeRule tree => new TreeFunction(tree, rule.Arms, Goal, layout),
            DoseContrast dose => new DoseFunction(dose, Goal, layout),
            { } contrast => ContrastFunction.Create(contrast, rule, layout),
            null => null,
        };
        support = [.. rule.Support.Select(tally => new SupportReader(tally, layout))];
        ranges =
        [
            .. from range in rule.Ranges
            let slot = layout.Slot(range.Column)
            select (range, slot, range.Levels.Select(label => layout.Value(label, slot)).ToArray()),
        ];

        Condition? Compile(string? text) =>
            text is not null && ExpressionBinder.Numeric(text, layout) is var bound
                ? new Condition(bound, layout.Compile(bound.Tree))
                : null;
    }

    public int Number { get; }

    public RuleDefinition Rule { get; }

    public HistoryLayout Layout { get; }

    public Goal Goal { get; }

    public int TreatmentSlot { get; }

    public ValueList<Cell> Options { get; }

    public ContrastFunction? Contrast { get; }

    /// <summary>All that the rule reads.</summary>
    public IEnumerable<BoundExpression> Inputs =>
        feasible.Prepend(eligible).OfType<Condition>().Select(condition => condition.Source).Concat(Contrast?.Inputs ?? []);

    /// <summary>Whether the history has a treatment at this stage that is not an ineligible patient's placeholder.</summary>
    public bool IsPast(Cell[] history) =>
        !history[TreatmentSlot].IsMissing
        && Results.Catch(() => Holds(eligible, history)).Match(holds => holds != false, _ => true);

    /// <summary>The refusal for a history whose treatment at this stage is none of its options, or no dose; otherwise null.</summary>
    public Undetermined? UnknownTreatment(Cell[] history) =>
        WhyUnknown(history[TreatmentSlot]) is { } why && IsPast(history)
            ? new Undetermined(
                Number,
                $"{Rule.Treatment} is '{history[TreatmentSlot].Label(Layout.Kind(TreatmentSlot))}', which {why}"
            )
            : null;

    /// <summary>The recommendation, with its advantage and the range check unless <paramref name="explained"/> is false.</summary>
    public Recommendation Decide(Cell[] history, bool explained = true)
    {
        try
        {
            return Holds(eligible, history) switch
            {
                null => Lacking([eligible!.Source], history),
                false => new NoDecision($"not eligible for {Rule.Treatment}"),
                true when Contrast is DoseFunction doses => AmongDoses(doses, history, explained),
                true => AmongOptions(history, explained),
            };
        }
        catch (ProblemException stray)
        {
            return new Undetermined(Number, stray.Message);
        }
    }

    /// <summary>The best of the feasible arms, by some contrasts and with the rule's tolerance for ties unless another is given.</summary>
    public int Best(ReadOnlySpan<double> contrasts, Predicate<int> isOpen, double? tie = null)
    {
        Span<double> scores = stackalloc double[contrasts.Length];
        for (int arm = 0; arm < scores.Length; arm++)
        {
            scores[arm] = isOpen(arm) ? Goal.Direction() * contrasts[arm] : double.NaN;
        }

        return Treatment.Best(scores, tie ?? Rule.Tie);
    }

    /// <summary>False only if a history shows that an arm is not feasible.</summary>
    public bool MayBeOpen(int arm, Cell[] history) => Holds(feasible[Array.IndexOf(armOfOption, arm)], history) != false;

    private static bool? Holds(Condition? condition, Cell[] history) =>
        (condition?.Test(history).Number ?? 1) is var value && double.IsNaN(value) ? null : value != 0;

    private string? WhyUnknown(Cell treatment) =>
        Contrast is DoseFunction ? (treatment.Text is null ? null : "is not a number")
        : Options.Count == 0 || Options.IndexOf(treatment) >= 0 ? null
        : $"is not among its options {Listing.Quoted(Rule.Options)}";

    private Recommendation AmongDoses(DoseFunction doses, Cell[] history, bool explained)
    {
        if (doses.Curve(history) is not { Curve: var curve } estimate)
        {
            return Unknown(doses, history);
        }

        if (curve.Least > curve.Greatest)
        {
            return new Undetermined(
                Number,
                $"the range of {Rule.Treatment} is empty: from {Numerals.Rounded(curve.Least)} down to {Numerals.Rounded(curve.Greatest)}"
            );
        }

        double dose = curve.Best(Rule.Tie);
        if (!explained)
        {
            return new GiveDose(Number, Rule.Treatment, dose, default, []);
        }

        Cell[] treated = [.. history];
        treated[TreatmentSlot] = dose;
        Interval received = doses.Definition.Received;
        return new GiveDose(
            Number,
            Rule.Treatment,
            dose,
            estimate.Interval(dose, Wald.CriticalValue(level, degrees)),
            OutsideRange(history)
        )
        {
            FewSimilar = dose < received.Lower || dose > received.Upper || support.Exists(tally => tally.HasFewNear(treated)),
            IsAtEnd = dose == curve.Least || dose == curve.Greatest,
            BendsWrongWay = !curve.HasPeak,
        };
    }

    private Undetermined Unknown(ContrastFunction contrast, Cell[] history) =>
        contrast.UnseenLevel(history) is { } unseen ? new Undetermined(Number, unseen) : Lacking(contrast.Inputs, history);

    private Recommendation AmongOptions(Cell[] history, bool explained)
    {
        var open = new List<int>(feasible.Length);
        for (int option = 0; option < feasible.Length; option++)
        {
            switch (Holds(feasible[option], history))
            {
                case null:
                    return Lacking([feasible[option]!.Source], history);
                case true:
                    open.Add(option);
                    break;
            }
        }

        if (open.Count == 1)
        {
            return new Treat(Number, Rule.Treatment, Rule.Options[open[0]], default, []);
        }

        if (open.Count == 0 && feasible.Length > 0)
        {
            return new Undetermined(Number, $"no option of {Rule.Treatment} is feasible");
        }

        return Contrast is null || open.Exists(option => armOfOption[option] < 0)
            ? new Undetermined(Number, $"nobody in the data faced this choice of {Rule.Treatment}")
            : Compare(Contrast, open, history, explained);
    }

    private Recommendation Compare(ContrastFunction contrast, List<int> open, Cell[] history, bool explained)
    {
        if (contrast.Contrasts(history) is not { } contrasts)
        {
            return Unknown(contrast, history);
        }

        List<int> arms = open.ConvertAll(option => armOfOption[option]);
        int best = Best(contrasts, arms.Contains);
        if (!explained)
        {
            return new Treat(Number, Rule.Treatment, Rule.Arms[best], default, []);
        }

        int next = Best(contrasts, arm => arm != best && arms.Contains(arm));
        double lead = Math.Max(0, Goal.Direction() * (contrasts[best] - contrasts[next]));
        Estimate gain = Wald.Tested(lead, contrast.StandardError(history, best, next), level, degrees);
        Maybe<Advantage> advantage = Rule.Contrast!.IsEffect ? new Advantage(Rule.Arms[next], gain) : Maybe.None<Advantage>();
        return new Treat(Number, Rule.Treatment, Rule.Arms[best], advantage, OutsideRange(history))
        {
            IsBySearchedRule = !advantage.HasValue,
            FewSimilar =
            [
                .. arms.Where(arm => support.Exists(tally => tally.HasFew(arm, history))).Select(arm => Rule.Arms[arm]),
            ],
        };
    }

    private ValueList<string> OutsideRange(Cell[] history) =>
        [
            .. ranges
                .Where(input =>
                    history[input.Slot] is { IsMissing: false } value
                    && (
                        input.Levels.Length > 0
                            ? !input.Levels.Contains(value)
                            : !(value.Number >= input.Range.Least && value.Number <= input.Range.Greatest)
                    )
                )
                .Select(input => input.Range.Column)
                .Where(column => Contrast is not TreeFunction tree || tree.Asks(column, history)),
        ];

    private Undetermined Lacking(IEnumerable<BoundExpression> inputs, Cell[] history)
    {
        List<BoundExpression> unusable =
        [
            .. inputs.Where(input =>
                Layout.Compile(input.Tree)(history) is { Text: null } value && !double.IsFinite(value.Number)
            ),
        ];
        List<string> absent =
        [
            .. unusable
                .SelectMany(input => input.Tree.ColumnNames())
                .Distinct()
                .Where(name => history[Layout.Slot(name)].IsMissing),
        ];
        return new Undetermined(
            Number,
            absent.Count > 0
                ? $"{Listing.Quoted(absent)} {(absent.Count == 1 ? "is" : "are")} missing"
                : $"{unusable.FirstOrDefault()?.Text ?? "the contrast"} is not a finite number"
        );
    }

    private sealed record Condition(BoundExpression Source, Func<Cell[], Cell> Test);
}
