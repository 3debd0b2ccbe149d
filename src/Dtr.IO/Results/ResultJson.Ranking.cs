using Dtr.Core;

namespace Dtr.IO;

/// <summary>The fields of a ranking of methods.</summary>
internal sealed partial class ResultJson
{
    private void WriteRanking(Maybe<MethodRanking> found) => WriteOptional("ranking", found, ranking =>
        {
            json.WriteObjects("methods", ranking.Methods, WriteRanked);
            WriteOptional("best_fixed", ranking.BestFixed, WriteFixed);
            json.WriteObject("tailoring", () =>
            {
                json.WriteBoolean("helps", ranking.Tailoring.Helps);
                json.WriteFinite("p_value", ranking.Tailoring.PValue);
                json.WriteString("message", ranking.Tailoring.Words);
            });
            json.WriteObjects("agreement", ranking.Agreement, WriteMethodAgreement);
            json.WriteNotes(ranking.Notes);
        });

    private void WriteRanked(RankedMethod method)
    {
        json.WriteNumber("rank", method.Rank);
        json.WriteString("method", method.Method.Key());
        WriteEstimate("cross_fitted_aipw", method.Value);
        WriteEstimate("difference_from_best", method.DifferenceFromBest);
        WriteEstimate("difference_from_fixed", method.DifferenceFromFixed);
    }

    private void WriteFixed(FixedSequence sequence)
    {
        json.WriteObjects("stages", sequence.Options, options =>
        {
            json.WriteString("option", options.Count > 0 ? options[0] : null);
            json.WriteTexts("fallbacks", options.Skip(1));
        });
        json.WriteString("words", sequence.Words);
        WriteEstimate("cross_fitted_aipw", sequence.Value);
    }

    private void WriteMethodAgreement(MethodAgreement pair)
    {
        json.WriteString("first", pair.First.Key());
        json.WriteString("second", pair.Second.Key());
        json.WriteFinite("throughout", pair.Throughout);
        json.WriteObjects("stages", pair.Stages.Index(), stage =>
        {
            json.WriteNumber("stage", stage.Index + 1);
            json.WriteFinite("share", stage.Item);
        });
    }
}
