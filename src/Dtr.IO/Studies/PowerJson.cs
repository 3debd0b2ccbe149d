using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A sample size as <c>dtr power --json</c> prints it. What was not found is null.</summary>
internal static class PowerJson
{
    public static string Of(SampleSize size) =>
        JsonText.Document(json =>
        {
            json.WriteNumber("format", ResultJson.Format);
            json.WriteString("backend", size.Backend);
            json.WriteNumber("seconds", size.Seconds);
            WriteOptions(json, size);
            json.WriteString("result", Result(size));
            json.WriteFinite("n", size.Patients.Select(n => (double)n));
            json.WriteFinite("n_lower", size.Lower.Select(n => (double)n));
            json.WriteFinite("n_upper", size.Upper.Select(n => (double)n));
            json.WriteNumber("step", size.Step);
            StudyJson.WriteFigures(json, [("power", size.Power), ("true_effect", size.TrueEffect)]);
            json.WriteObjects("curve", size.Curve, point => WritePoint(json, "power", point));
            if (size.Size.HasValue)
            {
                json.WriteObject("null", () => WriteNull(json, size));
            }

            if (size.Regimes.Count > 0)
            {
                json.WriteObjects("regimes", size.Regimes, regime => WriteRegime(json, regime));
            }

            json.WriteNotes(size.Notes);
        });

    private static string Result(SampleSize size) =>
        size.Patients.HasValue ? "found"
        : size.HasNoEffect ? "no_effect"
        : "beyond_limit";

    private static void WriteOptions(Utf8JsonWriter json, SampleSize size)
    {
        PowerOptions options = size.Options;
        json.WriteNumber("seed", options.Seed);
        json.WriteNumber("replicates", options.Replicates);
        json.WriteNumber("target", options.Target);
        json.WriteNumber("max_n", options.MostPatients);
        json.WriteObject("aim", () => WriteAim(json, options.Aim));
        if (options.UsesIntervals)
        {
            json.WriteIntervals(options.Intervals);
        }

        StudyJson.WriteSurvival(json, size.Scenario.Model);
        WriteParameters(json, size.Scenario.Model.Parameters);
    }

    private static void WriteAim(Utf8JsonWriter json, PowerAim aim)
    {
        switch (aim)
        {
            case CoefficientAim coefficient:
                json.WriteString("kind", "coefficient");
                json.WriteNumber("stage", coefficient.Stage);
                json.WriteString("term", coefficient.Term);
                json.WriteString("option", coefficient.Option.HasValue ? coefficient.Option.Value : null);
                json.WriteString("part", coefficient.IsCurvature ? "curvature" : "contrast");
                json.WriteString("method", coefficient.Method.Key());
                break;
            case DifferenceAim difference:
                json.WriteString("kind", "difference");
                json.WriteTexts("first", difference.First);
                json.WriteTexts("second", difference.Second);
                break;
            case BestRegimeAim best:
                json.WriteString("kind", best.WholeSet ? "best_set" : "best");
                json.WriteNumber("margin", best.Margin);
                break;
            case RegretAim regret:
                json.WriteString("kind", "regret");
                json.WriteNumber("margin", regret.Margin);
                json.WriteString("method", regret.Method.Key());
                json.WriteNumber("value_patients", regret.ValuePatients);
                StudyJson.WriteTrees(json, [regret.Method], regret.PolicyTree);
                break;
        }
    }

    private static void WriteParameters(Utf8JsonWriter json, ValueList<Parameter> parameters) =>
        json.WriteObject("parameters", () => parameters.ToList().ForEach(each => json.WriteNumber(each.Name, each.Value)));

    private static void WriteNull(Utf8JsonWriter json, SampleSize size)
    {
        WriteParameters(json, size.Options.NullSettings);
        WritePoint(json, "size", size.Size.Value);
    }

    private static void WritePoint(Utf8JsonWriter json, string name, PowerPoint point)
    {
        json.WriteNumber("n", point.Patients);
        json.WriteNumber("replicates", point.Replicates);
        StudyJson.WriteFigures(
            json,
            point.Regret.HasValue ? [(name, point.Power), ("regret", point.Regret)] : [(name, point.Power)]
        );
        json.WriteNumber("failed", point.Failed);
        json.WriteObject("failures", () =>
            point.Failures.ToList().ForEach(failure => json.WriteNumber(JsonNames.Of(failure.Cause), failure.Count))
        );
    }

    private static void WriteRegime(Utf8JsonWriter json, TrueRegime regime)
    {
        json.WriteTexts("sequence", regime.Sequence);
        StudyJson.WriteFigures(json, [("mean", regime.Mean), ("shortfall", regime.Shortfall)]);
        json.WriteBoolean("inferior", regime.IsInferior);
    }
}
