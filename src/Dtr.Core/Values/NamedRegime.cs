namespace Dtr.Core;

/// <summary>A regime to compare with others, under a name.</summary>
public sealed record NamedRegime
{
    private readonly ValueList<WrittenRule> rules;

    private NamedRegime(string name, Regime? saved, ValueList<WrittenRule> rules) =>
        (Name, Saved, this.rules) = (name, saved, rules);

    /// <summary>What the results call it.</summary>
    public string Name { get; }

    internal Regime? Saved { get; }

    internal ValueList<string> Words =>
        Saved is null
            ? [.. rules.Select(rule => $"{rule.Treatment}: {rule.Expression.Trim().ReplaceLineEndings(" ")}")]
            : [.. Saved.Rules.SelectMany(rule => rule.Words.Select(clause => $"{rule.Treatment}: {clause.Trim()}"))];

    /// <summary>Names a fitted or loaded regime.</summary>
    public static NamedRegime Of(string name, Regime regime) => new(name, regime, []);

    /// <summary>Names the regime that some rules make, one for each treatment.</summary>
    public static NamedRegime OfRules(string name, IEnumerable<WrittenRule> rules) => new(name, null, [.. rules]);

    /// <summary>The rule for a column that several stages share serves each of their copies.</summary>
    internal Policy Policy(Model written, Model separated)
    {
        IEnumerable<WrittenRule> forCopies =
            from stage in written.Stages.Zip(separated.Stages)
            where stage.First.Treatment != stage.Second.Treatment
            from rule in rules
            where rule.Treatment.Trim().Equals(stage.First.Treatment.Trim().Trim('`'), StringComparison.OrdinalIgnoreCase)
            select rule with
            {
                Treatment = stage.Second.Treatment,
            };
        return Saved is null ? new WrittenPolicy([.. rules, .. forCopies]) : new SavedPolicy(Saved);
    }
}
