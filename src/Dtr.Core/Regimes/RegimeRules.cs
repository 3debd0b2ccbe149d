namespace Dtr.Core;

/// <summary>Checks that the parts of a regime fit each other, so that a damaged one is refused rather than applied.</summary>
internal static class RegimeRules
{
    public static void Check(RegimeDefinition regime)
    {
        Require(regime.Rules.Count is > 0 and <= Limits.Stages, "It has no rules, or too many.");
        Require(regime.DegreesOfFreedom > 0, "Its degrees of freedom are not positive.");
        Require(regime.Level is > 0 and < 1, "Its confidence level is not between 0 and 1.");
        Require(
            AreDistinct(regime.Inputs.Select(input => input.Name).Concat(regime.Parameters.Select(parameter => parameter.Name))),
            "It has a name twice."
        );
        Require(AreDistinct(regime.Rules.Select(rule => rule.Treatment)), "It has a treatment twice.");
        Require(regime.Parameters.All(parameter => double.IsFinite(parameter.Value)), "A parameter is not a finite number.");
        HashSet<string> inputs = [.. regime.Inputs.Select(input => input.Name)];
        foreach ((int index, RuleDefinition rule) in regime.Rules.Index())
        {
            ProblemException.At(BoundStage.Name(index + 1, rule.Treatment), () => Check(rule, inputs));
        }
    }

    private static void Check(RuleDefinition rule, HashSet<string> inputs)
    {
        Require(
            inputs.Contains(rule.Treatment) && rule.Ranges.All(range => inputs.Contains(range.Column)),
            "It reads a column that is not among the inputs."
        );
        Require(
            rule.Options.Count <= Limits.Options && AreDistinct(rule.Options) && !rule.Options.Any(string.IsNullOrWhiteSpace),
            "Its options repeat, or are empty."
        );
        Require(rule.Options.Intersect(rule.Arms).SequenceEqual(rule.Arms), "Its arms are not among its options, in order.");
        Require(
            AreDistinct(rule.Feasible.Select(entry => entry.Option))
                && rule.Feasible.All(entry => rule.Options.Contains(entry.Option)),
            "feasible names an unknown option."
        );
        Require(rule.Tie is >= 0 and < double.PositiveInfinity, "Its tolerance for ties is not a finite number of 0 or more.");
        Require(
            rule.Ranges.All(range =>
                range.Levels.Count > 0 || (double.IsFinite(range.Greatest - range.Least) && range.Least <= range.Greatest)
            ),
            "A range is empty."
        );
        Require(rule.Contrast is null or DoseContrast || rule.Arms.Count >= 2, "It has a contrast, but fewer than two arms.");
        Require(
            rule.Support.All(tally =>
                tally.Width > 0
                && (rule.Contrast is DoseContrast ? tally.Dose is { Width: > 0 } : tally.Counts.Count == rule.Arms.Count)
                && tally.Among.Concat(tally.Along).Concat(tally.Dose?.Along ?? []).All(term => inputs.Contains(term.Column))
            ),
            "Its counts of similar patients do not fit its options and inputs."
        );
        switch (rule.Contrast)
        {
            case LinearContrast linear:
                Check(linear.Coding);
                Check(linear, linear.Coding.Terms.Count * (rule.Arms.Count - 1));
                break;
            case DoseContrast dose:
                Require(rule.Options.Count == 0, "It has both a dose and options.");
                Require(dose.Received.Lower <= dose.Received.Upper, "The range of the doses received is empty.");
                Check(dose.Slope);
                Check(dose.Curvature);
                Check(dose, dose.Slope.Terms.Count + dose.Curvature.Terms.Count);
                break;
            case NonlinearContrast { Form: var form } nonlinear:
                Require(AreDistinct(form.Common.Concat(form.PerOption)), "It has a parameter twice.");
                Check(nonlinear, form.Common.Count + (form.PerOption.Count * (rule.Arms.Count - 1)));
                break;
            case TreeRule tree:
                Check(tree.Coding);
                Require(rule.Tie == 0 && tree.Root.Nodes().All(node => Fits(node, rule)), "Its tree does not fit its options.");
                break;
            case FlexibleContrast flexible:
                Check(flexible.Coding);
                Require(flexible.Functions.Count == rule.Arms.Count, "It does not have one Q-function for each arm.");
                Require(
                    flexible
                        .Functions.OfType<TreeEnsemble>()
                        .All(trees => trees.Trees.All(tree => Fits(tree, flexible.Coding.Terms.Count))),
                    "A tree reads an unknown feature."
                );
                break;
        }
    }

    private static void Check(ParametricContrast contrast, int count)
    {
        Require(
            contrast.Coefficients.Count == count && contrast.Coefficients.All(double.IsFinite),
            $"It needs {Numerals.Count(count, "finite coefficient")}."
        );
        ValueList<ValueList<double>> root = contrast.CovarianceRoot;
        Require(
            root.Count == 0 || (root.Count == count && root.All(row => row.Count == root[0].Count && row.All(double.IsFinite))),
            "Its covariance does not match its coefficients."
        );
    }

    private static void Check(Coding coding)
    {
        Require(coding.Variables.Count <= 2 * Limits.Terms && coding.Terms.Count <= 2 * Limits.Terms, "It has too many terms.");
        Require(coding.Aliases.All(alias => alias.Weights.Count <= coding.Terms.Count), "An aliased term has too many weights.");
        Require(coding.Variables.All(IsWhole), "A variable's encoding is incomplete.");
        Require(
            coding
                .Terms.Concat(coding.Aliases.Select(alias => alias.Term))
                .SelectMany(term => term.Parts)
                .All(part =>
                    part.Variable >= 0
                    && part.Variable < coding.Variables.Count
                    && part.Column >= 0
                    && part.Column < coding.Variables[part.Variable].Width
                ),
            "A term refers to a variable or level that it does not have."
        );
    }

    private static bool IsWhole(Variable variable) =>
        variable switch
        {
            FactorVariable factor => factor.Levels.Count is > 0 and <= Limits.Levels
                && AreDistinct(factor.Levels)
                && !factor.Levels.Any(level => level.IsMissing),
            PolynomialVariable polynomial => polynomial.Norms.Count == polynomial.Centres.Count + 1
                && polynomial.Norms.All(norm => norm > 0),
            _ => true,
        };

    private static bool Fits(RegressionTree tree, int features) =>
        tree is not RegressionSplit split
        || (split.Feature >= 0 && split.Feature < features && Fits(split.AtMost, features) && Fits(split.Above, features));

    /// <summary>A leaf must have an answer whichever arms are feasible.</summary>
    private static bool Fits(RuleNode node, RuleDefinition rule) =>
        node switch
        {
            RuleLeaf { Options: var options } => options.Count > 0
                && AreDistinct(options)
                && options.All(rule.Arms.Contains)
                && (options.Count == rule.Arms.Count || rule.Feasible.All(entry => entry.Option != options[^1])),
            LevelSplit split => split.Levels.Count > 0
                && split.Others.Count > 0
                && AreDistinct(split.Levels.Concat(split.Others)),
            _ => true,
        };

    private static bool AreDistinct<T>(IEnumerable<T> items) => items.All(new HashSet<T>().Add);

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw ProblemException.Model($"The regime is damaged. {message}");
        }
    }
}
