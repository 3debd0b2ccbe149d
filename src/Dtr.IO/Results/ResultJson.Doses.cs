using Dtr.Core;

namespace Dtr.IO;

/// <summary>The fields of a stage with a dose.</summary>
internal sealed partial class ResultJson
{
    private static readonly string[] QuartileNames = ["least", "lower_quartile", "median", "upper_quartile", "greatest"];

    private void WriteDoses(DoseSummary doses)
    {
        WriteQuartiles("received", doses.Received);
        WriteQuartiles("recommended", doses.Recommended);
        json.WriteFinite("at_least", doses.AtLeast);
        json.WriteFinite("at_greatest", doses.AtGreatest);
        json.WriteFinite("without_peak", doses.WithoutPeak);
        json.WriteFinite("residual_sd", doses.ResidualDeviation);
    }

    private void WriteQuartiles(string name, ValueList<double> quartiles) => json.WriteObject(name, () =>
        {
            foreach ((string quartile, double dose) in QuartileNames.Zip(quartiles))
            {
                json.WriteFinite(quartile, dose);
            }
        });
}
