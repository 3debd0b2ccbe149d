using System.Diagnostics;
using System.Text.Json;
using Dtr.Core;
using static Dtr.IO.JsonLines;

namespace Dtr.IO;

/// <summary>Writes a saved regime, with each rule in words for people to read, and its checksum left blank.</summary>
internal static class RegimeWriter
{
    /// <param name="regime">What is saved.</param>
    /// <param name="words">For each stage, its rule in words.</param>
    public static string Write(RegimeDefinition regime, IReadOnlyList<IEnumerable<string>> words) =>
        JsonText.Document(json =>
        {
            json.WriteString("type", RegimeFile.Type);
            json.WriteNumber("format", OldestFormat(regime));
            json.WriteString(RegimeChecksum.Field, RegimeChecksum.Blank);
            json.WriteString(RegimeFile.SavedBy, $"Dtr {typeof(Regime).Assembly.GetName().Version!.ToString(3)}");
            json.WriteString("outcome", regime.Outcome);
            if (regime.Survival is { } survival)
            {
                json.WriteObject("survival", () => json.WriteSurvival(survival));
            }

            json.WriteString("goal", JsonNames.Of(regime.Goal));
            json.WriteString("method", regime.Method.Key());
            json.WriteNumber("level", regime.Level);
            if (double.IsFinite(regime.DegreesOfFreedom))
            {
                json.WriteNumber("degrees_of_freedom", regime.DegreesOfFreedom);
            }

            ObjectLines(json, "inputs", regime.Inputs, (line, input) =>
            {
                line.WriteString("name", input.Name);
                line.WriteString("kind", JsonNames.Of(input.Kind, input.Time));
            });
            ObjectLines(json, "parameters", regime.Parameters, (line, parameter) =>
            {
                line.WriteString("name", parameter.Name);
                line.WriteNumber("value", Finite(parameter.Value));
            });
            ValueLabels(json, regime.Codebook);
            if (regime.FittedTo is { } origin)
            {
                json.WriteObject("fitted_to", () =>
                {
                    Texts(json, "columns", origin.Columns);
                    Texts(json, "digests", origin.Digests);
                });
            }

            json.WriteObjects("stages", regime.Rules.Zip(words), stage => Rule(json, stage.First, stage.Second));
        });

    private static void ValueLabels(Utf8JsonWriter json, Codebook codebook)
    {
        if (codebook.Codes.Count > 0)
        {
            ObjectLines(json, "value_labels", codebook.Codes, (line, entry) =>
            {
                line.WriteString("column", entry.Column);
                line.WriteString("code", entry.Code);
                line.WriteString("label", entry.Label);
            });
        }
    }

    private static int OldestFormat(RegimeDefinition regime) =>
        regime.Method.Searches() || regime.Survival is not null || regime.HasDoses ? 3
        : regime.Rules.Any(NeedsFormatTwo) || double.IsFinite(regime.DegreesOfFreedom) ? 2
        : 1;

    private static bool NeedsFormatTwo(RuleDefinition rule) =>
        ((rule.Contrast as LinearContrast)?.Coding ?? (rule.Contrast as FlexibleContrast)?.Coding) is { } coding
        && (coding.Aliases.Count > 0 || coding.Variables.Any(variable => variable is PowersVariable or BSplineVariable));

    private static void Rule(Utf8JsonWriter json, RuleDefinition rule, IEnumerable<string> words)
    {
        json.WriteString("treatment", rule.Treatment);
        json.WriteTexts("rule", words);
        Texts(json, "options", rule.Options);
        json.WriteString("eligible", rule.Eligible);
        ObjectLines(json, "feasible", rule.Feasible, (line, open) =>
        {
            line.WriteString("option", open.Option);
            line.WriteString("when", open.Expression);
        });
        Texts(json, "compared", rule.Arms);
        json.WriteNumber("tie", Finite(rule.Tie));
        ObjectLines(json, "ranges", rule.Ranges, Range);
        if (rule.Support.Count > 0)
        {
            ObjectLines(json, "support", rule.Support, StoredSupport.Write);
        }

        if (rule.Contrast is null)
        {
            json.WriteNull("contrast");
        }
        else
        {
            json.WriteObject("contrast", () => Contrast(json, rule.Contrast));
        }
    }

    private static void Range(Utf8JsonWriter json, ObservedRange range)
    {
        json.WriteString("column", range.Column);
        json.WriteFinite("least", range.Levels.Count > 0 ? double.NaN : range.Least);
        json.WriteFinite("greatest", range.Levels.Count > 0 ? double.NaN : range.Greatest);
        json.WriteTexts("levels", range.Levels);
    }

    private static void Contrast(Utf8JsonWriter json, ContrastDefinition contrast)
    {
        switch (contrast)
        {
            case LinearContrast { IsScore: true } score:
                json.WriteString("type", "score");
                Coding(json, score.Coding);
                Numbers(json, "coefficients", score.Coefficients);
                break;
            case TreeRule tree:
                json.WriteString("type", "policy-tree");
                json.WriteBoolean("exact", tree.Shortcuts.Count == 0);
                Texts(json, "shortcuts", tree.Shortcuts);
                ObjectLines(json, "variables", tree.Variables, Variable);
                StoredTree.Write(json, "root", tree.Root);
                break;
            case LinearContrast linear:
                json.WriteString("type", "linear");
                Coding(json, linear.Coding);
                Estimates(json, linear);
                break;
            case DoseContrast dose:
                json.WriteString("type", "dose");
                Texts(json, "range", [dose.Range.Least, dose.Range.Greatest]);
                Numbers(json, "received", [dose.Received.Lower, dose.Received.Upper]);
                json.WriteObject("slope", () => Coding(json, dose.Slope));
                json.WriteObject("curvature", () => Coding(json, dose.Curvature));
                Estimates(json, dose);
                break;
            case NonlinearContrast nonlinear:
                json.WriteString("type", "nonlinear");
                json.WriteString("expression", nonlinear.Form.Expression);
                json.WriteBoolean("is_q_function", nonlinear.Form.IsQFunction);
                Texts(json, "common", nonlinear.Form.Common);
                Texts(json, "per_option", nonlinear.Form.PerOption);
                Estimates(json, nonlinear);
                break;
            case FlexibleContrast flexible:
                json.WriteString("type", "trees");
                Coding(json, flexible.Coding);
                json.WriteObjects("q_functions", flexible.Functions, function => Ensemble(json, function));
                break;
            default:
                throw new UnreachableException();
        }
    }

    private static void Estimates(Utf8JsonWriter json, ParametricContrast contrast)
    {
        json.WriteString("link", JsonNames.Of(contrast.Link));
        Numbers(json, "coefficients", contrast.Coefficients);
        Lines(json, "covariance_root", contrast.CovarianceRoot, Numbers);
    }

    private static void Coding(Utf8JsonWriter json, Coding coding)
    {
        ObjectLines(json, "variables", coding.Variables, Variable);
        ObjectLines(json, "terms", coding.Terms, Term);
        if (coding.Aliases.Count > 0)
        {
            ObjectLines(json, "aliased", coding.Aliases, (line, alias) =>
            {
                Term(line, alias.Term);
                Numbers(line, "weights", alias.Weights);
            });
        }
    }

    private static void Term(Utf8JsonWriter json, Term term)
    {
        json.WriteString("name", term.Name);
        json.WriteObjects("parts", term.Parts, part =>
        {
            json.WriteNumber("variable", part.Variable);
            json.WriteNumber("column", part.Column);
        });
    }

    private static void Variable(Utf8JsonWriter json, Variable variable)
    {
        json.WriteString("source", variable.Source);
        switch (variable)
        {
            case NumericVariable:
                json.WriteString("type", "number");
                break;
            case FactorVariable factor:
                json.WriteString("type", "factor");
                StoredTree.Levels(json, "levels", factor.Levels);
                break;
            case PolynomialVariable polynomial:
                json.WriteString("type", "polynomial");
                Numbers(json, "centres", polynomial.Centres);
                Numbers(json, "norms", polynomial.Norms);
                break;
            case PowersVariable powers:
                json.WriteString("type", "powers");
                json.WriteNumber("degree", powers.Degree);
                break;
            case BSplineVariable spline:
                json.WriteString("type", "b-spline");
                json.WriteNumber("degree", spline.Degree);
                Numbers(json, "knots", spline.Knots);
                break;
            case SplineVariable spline:
                json.WriteString("type", "spline");
                Numbers(json, "knots", spline.Knots);
                break;
            default:
                throw new UnreachableException();
        }
    }

    private static void Ensemble(Utf8JsonWriter json, IRegressionFunction function)
    {
        TreeEnsemble ensemble =
            function as TreeEnsemble
            ?? throw ProblemException.Model(
                $"This regime cannot be saved: its learner gave a {function.GetType().Name}, and only a TreeEnsemble can be written down."
            );
        json.WriteNumber("baseline", Finite(ensemble.Baseline));
        Lines(json, "trees", ensemble.Trees, (line, tree) => Tree(line, tree, depth: 0));
    }

    private static void Tree(Utf8JsonWriter json, RegressionTree tree, int depth)
    {
        if (tree is not RegressionSplit split)
        {
            json.WriteNumberValue(Finite(((RegressionLeaf)tree).Value));
            return;
        }

        if (depth == FileLimits.TreeDepth)
        {
            throw ProblemException.Model(
                $"This regime cannot be saved: a tree is deeper than {FileLimits.TreeDepth} splits, the limit."
            );
        }

        json.WriteStartArray();
        json.WriteNumberValue(split.Feature);
        json.WriteNumberValue(Finite(split.Threshold));
        Tree(json, split.AtMost, depth + 1);
        Tree(json, split.Above, depth + 1);
        json.WriteEndArray();
    }
}
