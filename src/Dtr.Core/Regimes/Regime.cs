namespace Dtr.Core;

/// <summary>A rule for each decision. It is immutable and safe to share between threads; <see cref="Regimes"/> applies it.</summary>
public sealed record Regime
{
    private readonly Lazy<ValueList<Rule>> rules;

    private Regime(RegimeDefinition definition)
    {
        Definition = definition;
        Layout = new HistoryLayout(definition);
        Deciders =
        [
            .. definition.Rules.Select(
                (rule, index) =>
                    ProblemException.At(BoundStage.Name(index + 1, rule.Treatment), () =>
                        new Decider(index + 1, rule, definition, Layout)
                    )
            ),
        ];
        rules = new(() =>
            [.. Deciders.Select(decider => new Rule(decider.Rule.Treatment, decider.Rule.Options, WordsOf(decider)))]
        );
    }

    /// <summary>The outcome that the regime was estimated for.</summary>
    public string Outcome => Definition.Outcome;

    /// <summary>Whether it makes that outcome large or small.</summary>
    public Goal Goal => Definition.Goal;

    /// <summary>The rules, the first decision first.</summary>
    public ValueList<Rule> Rules => rules.Value;

    internal RegimeDefinition Definition { get; }

    internal HistoryLayout Layout { get; }

    internal IReadOnlyList<Decider> Deciders { get; }

    /// <inheritdoc />
    public bool Equals(Regime? other) => Definition.Equals(other?.Definition);

    /// <inheritdoc />
    public override int GetHashCode() => Definition.GetHashCode();

    /// <summary>Compiles a definition, which may have come from a damaged file.</summary>
    internal static Regime Create(RegimeDefinition definition)
    {
        RegimeRules.Check(definition);
        return new Regime(definition);
    }

    private ValueList<string> WordsOf(Decider decider) =>
        decider.Rule.Words.Count > 0 ? decider.Rule.Words : RuleWords.Of(decider, Witnesses.Over(decider), Definition.Parameters);
}

/// <summary>One decision of a regime.</summary>
/// <param name="Treatment">The treatment's column.</param>
/// <param name="Options">The options.</param>
/// <param name="Words">The rule in plain words, a line for each clause.</param>
public sealed record Rule(string Treatment, ValueList<string> Options, ValueList<string> Words);
