using System.Text.RegularExpressions;
using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Puts a data file's value labels beside the codes in a result.</summary>
internal static class LabelWording
{
    /// <summary>A line for each labelled column that the model uses; none for data without labels.</summary>
    public static IEnumerable<string> Key(Codebook codebook) =>
        codebook
            .Codes.GroupBy(entry => entry.Column)
            .Select(labels =>
                $"Codes of {labels.Key}: {Listing.Of(labels.Select(entry => codebook.Show(entry.Column, entry.Code)))}"
            );

    /// <summary>A stage's rule, with a label wherever it gives an option. Any other number in it is left alone.</summary>
    public static ValueList<string> Rule(Fit fit, int stage)
    {
        StageFit fitted = fit.Stages[stage];
        return fit.Codebook.Has(fitted.Treatment) && !fitted.Dose.HasValue
            ? [.. fitted.Rule.Select(clause => Clause(clause, fitted, fit.Codebook))]
            : fitted.Rule;
    }

    /// <summary>A tree whose leaves have their options' labels.</summary>
    public static Maybe<TreeSummary> Tree(Maybe<TreeSummary> tree, string treatment, Codebook codebook) =>
        tree.Select(summary => summary with { Root = Node(summary.Root, treatment, codebook) });

    /// <summary>Comparisons whose sequences of options have their labels.</summary>
    public static ValueList<Comparison> Comparisons(Evaluation evaluation) =>
        Comparisons(evaluation.Comparisons, [.. evaluation.Stages.Select(stage => stage.Treatment)], evaluation.Codebook);

    /// <inheritdoc cref="Comparisons(Evaluation)" />
    public static ValueList<Comparison> Comparisons(Analysis analysis) =>
        Comparisons(
            analysis.Diagnostics.Value.Comparisons,
            [.. analysis.Fit.Stages.Select(stage => stage.Treatment)],
            analysis.Fit.Codebook
        );

    private static ValueList<Comparison> Comparisons(ValueList<Comparison> comparisons, string[] treatments, Codebook codebook) =>
        [.. comparisons.Select(each => each with { Sequence = [.. treatments.Zip(each.Sequence, codebook.Show)] })];

    private static string Clause(string clause, StageFit stage, Codebook codebook)
    {
        string options = string.Join('|', stage.Options.Select(Regex.Escape));
        string given = $@"(?<=\b(?:give|otherwise|if not,) )(?:{options})(?=$|[ ,;])|(?<=, |, or )(?:{options})(?= if )";
        return Regex.Replace(clause, given, option => codebook.Show(stage.Treatment, option.Value));
    }

    private static DecisionNode Node(DecisionNode node, string treatment, Codebook codebook) =>
        node switch
        {
            DecisionSplit split => split with
            {
                Yes = Node(split.Yes, treatment, codebook),
                No = Node(split.No, treatment, codebook),
            },
            DecisionLeaf leaf => leaf with
            {
                Option = codebook.Show(treatment, leaf.Option),
                Fallbacks = [.. leaf.Fallbacks.Select(option => codebook.Show(treatment, option))],
            },
            _ => node,
        };
}
