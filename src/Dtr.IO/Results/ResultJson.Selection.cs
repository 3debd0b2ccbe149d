using Dtr.Core;

namespace Dtr.IO;

internal sealed partial class ResultJson
{
    private void WriteSelection(StageFit stage)
    {
        WriteOptional("selection", stage.Selection, selection =>
        {
            json.WriteNumber("resamples", selection.Resamples);
            json.WriteNumber("failed", selection.Failed);
            json.WriteFinite("main_penalty", selection.MainPenalty);
            json.WriteFinite("contrast_penalty", selection.ContrastPenalty);
            json.WriteObjects("main", selection.Main, WriteCandidate);
            json.WriteObjects("contrast", selection.Contrast, WriteCandidate);
            json.WriteObjects("propensity", selection.Propensity, WriteCandidate);
        });
        json.WriteObjects("split_sample_contrast", stage.SplitSampleContrast, WriteCoefficient);
    }

    private void WriteCandidate(CandidateTerm candidate)
    {
        json.WriteString("term", candidate.Term);
        json.WriteBoolean("kept", candidate.Kept);
        json.WriteFinite("share", candidate.Share);
    }
}
