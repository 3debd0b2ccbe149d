using Dtr.Core;

namespace Dtr.IO;

/// <summary>The document of a comparison. It refers to an embedded regime by its sequence, and to a named one by its name.</summary>
internal sealed partial class ResultJson
{
    public static string Of(RegimeComparison comparison, string? dataName) =>
        JsonText.Document(json => new ResultJson(json).Write(comparison, dataName));

    private void Write(RegimeComparison comparison, string? dataName)
    {
        (string Key, JointInference Inference)[] estimators = [("weighted", comparison.Weighted), ("aipw", comparison.Aipw)];
        WriteHeading(dataName, comparison.Model, comparison.Options, comparison.Sample);
        json.WriteObjects("regimes", comparison.Regimes, WriteRegime);
        json.WriteObjects("differences", comparison.Differences, WriteDifference);
        json.WriteObject("omnibus", () =>
            Array.ForEach(estimators, each => WriteOptional(each.Key, each.Inference.Omnibus, WriteTest))
        );
        json.WriteObject("best", () => Array.ForEach(estimators, each => WriteReferences(each.Key, each.Inference.Best)));
        WriteLabels(comparison.Codebook);
        json.WriteNotes(comparison.Notes);
    }

    private void WriteRegime(ComparedRegime regime)
    {
        json.WritePropertyName(regime.Sequence.Count > 0 ? "sequence" : "name");
        WriteReference(regime);
        json.WriteTexts("words", regime.Words);
        json.WriteNumber("n", regime.Followers);
        WriteEstimate("weighted", regime.Weighted);
        WriteEstimate("aipw", regime.Aipw);
    }

    private void WriteDifference(RegimeDifference difference)
    {
        json.WritePropertyName("first");
        WriteReference(difference.First);
        json.WritePropertyName("second");
        WriteReference(difference.Second);
        WriteEstimate("weighted", difference.Weighted);
        WriteEstimate("aipw", difference.Aipw);
    }

    private void WriteTest(OmnibusTest test)
    {
        json.WriteFinite("statistic", test.Statistic);
        json.WriteNumber("df", test.DegreesOfFreedom);
        json.WriteFinite("denominator_df", test.DenominatorDegreesOfFreedom);
        json.WriteFinite("p_value", test.PValue);
    }

    private void WriteReferences(string name, ValueList<ComparedRegime> regimes)
    {
        json.WriteStartArray(name);
        regimes.ToList().ForEach(WriteReference);
        json.WriteEndArray();
    }

    private void WriteReference(ComparedRegime regime)
    {
        if (regime.Sequence.Count == 0)
        {
            json.WriteStringValue(regime.Name);
            return;
        }

        json.WriteStartArray();
        regime.Sequence.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
    }
}
