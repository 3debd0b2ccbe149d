using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads the <c>survival</c> table of a model or scenario file.</summary>
internal static class SurvivalTable
{
    public static readonly string[] Keys = ["event", "time", "horizon", "censoring", "cox_to_horizon"];

    public static Survival Read(TomlValue table, string[] topKeys)
    {
        _ = table.Entries("{ event = \"died\", time = \"years\", horizon = 5 }");
        table.AllowOnly(Keys, key => key switch
            {
                "status" => " Dtr calls it 'event'.",
                "tau" => " Dtr calls it 'horizon'.",
                _ when topKeys.Contains(key) => " It belongs to the whole model: move it above [survival].",
                _ => null,
            });
        TomlValue seen = table.Find("event")
            ?? throw table.Error(
                "survival has no event. Add event = \"COLUMN\", which says whose event was seen and who was censored."
            );
        return new Survival(seen.Text().Trim())
        {
            Time = new(table.Find("time")?.Text().Trim()),
            Horizon = table.Find("horizon")?.Number() ?? Maybe.None<double>(),
            Censoring = new(table.Find("censoring")?.Text()),
            CoxToHorizon =
                table.Find("cox_to_horizon") is { } flag && (flag.Content as bool? ?? throw flag.Expected("true or false")),
        };
    }
}
