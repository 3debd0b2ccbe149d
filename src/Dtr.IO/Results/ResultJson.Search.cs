using Dtr.Core;

namespace Dtr.IO;

/// <summary>The fields of a value search.</summary>
internal sealed partial class ResultJson
{
    private void WriteSearch(RuleSearch search, FitOptions options)
    {
        json.WriteBoolean("cross_fitted_scores", search.HasCrossFittedScores);
        if (options.Method == Method.PolicyTree)
        {
            json.WriteBoolean("exact", search.Shortcuts.Count == 0);
            json.WriteTexts("shortcuts", search.Shortcuts);
            json.WriteNumber("depth", options.PolicyTree.Depth);
            json.WriteNumber("min_leaf", options.PolicyTree.MinLeaf);
            json.WriteFinite("split_points", options.PolicyTree.SplitPoints.Select(points => (double)points));
            json.WriteFinite("lookahead", options.PolicyTree.Lookahead.Select(depth => (double)depth));
        }
        else
        {
            json.WriteFinite("penalty", search.Penalty);
            json.WriteObjects("coefficients", search.Coefficients, WriteCoefficient);
        }
    }
}
