namespace Dtr.Core;

/// <summary>How a stage's rule was searched for, by <see cref="Method.PolicyTree"/> or <see cref="Method.Owl"/>.</summary>
public sealed record RuleSearch
{
    internal RuleSearch() { }

    /// <summary>Each way in which a search for a tree left some trees out, in words. It was exact if there is none.</summary>
    public ValueList<string> Shortcuts { get; internal init; } = [];

    /// <summary>Whether each patient's scores came from working models that were fitted without their fold.</summary>
    public bool HasCrossFittedScores { get; internal init; }

    /// <summary>A linear rule's coefficients. They have no errors and are not effects: any positive multiple of them is the same rule.</summary>
    public ValueList<Coefficient> Coefficients { get; internal init; } = [];

    /// <summary>A linear rule's ridge penalty, as cross-validation chose it. It is infinite if the rule uses no covariate.</summary>
    public Maybe<double> Penalty { get; internal init; }

    internal static RuleSearch Of(SearchedRule rule, Solution solution, BoundStage stage) =>
        new()
        {
            Shortcuts = (rule.Definition as TreeRule)?.Shortcuts ?? [],
            HasCrossFittedScores = RobustScores.AreCrossFitted(solution.Cohort, solution.Induction.Options),
            Coefficients = rule.Definition is LinearContrast linear ? [.. Named(linear, stage)] : [],
            Penalty = rule.Penalty is { } penalty ? penalty : Maybe.None<double>(),
        };

    private static IEnumerable<Coefficient> Named(LinearContrast linear, BoundStage stage)
    {
        ValueList<Term> terms = linear.Coding.Terms;
        return linear.Coefficients.Select(
            (value, index) =>
                new Coefficient(terms[index % terms.Count].Name, stage.ArmLabels[(index / terms.Count) + 1], Wald.Point(value))
        );
    }
}
