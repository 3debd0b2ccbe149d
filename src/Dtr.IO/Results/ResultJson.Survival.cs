using Dtr.Core;

namespace Dtr.IO;

/// <summary>The fields of a survival outcome.</summary>
internal sealed partial class ResultJson
{
    private void WriteSurvival(Model model, Sample sample) => WriteOptional("survival", model.Survival, survival =>
        {
            json.WriteSurvival(survival);
            json.WriteNumber("events", sample.Events.Value);
            json.WriteNumber("censored", sample.Censored.Value);
        });

    private void WriteGain(Model model, RegimeValue value)
    {
        WriteEstimate("gain", value.Gain);
        WriteEstimate("time_ratio", model.IsAcceleratedFailureTime ? value.Gain.Exponentiated() : Maybe.None<Estimate>());
    }
}
