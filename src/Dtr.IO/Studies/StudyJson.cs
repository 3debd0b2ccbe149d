using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>A study as <c>dtr simulate --json</c> prints it. A figure that the replicates cannot give is null.</summary>
internal static class StudyJson
{
    public static string Of(Study study) => JsonText.Write(json => Write(json, study));

    /// <summary>What <c>--shard</c> prints, having no summary.</summary>
    public static string Of(PartialStudy shard, string path) =>
        JsonText.Write(json =>
        {
            json.WriteStartObject();
            json.WriteNumber("format", ResultJson.Format);
            json.WriteNumber("shard", shard.Shard.Number);
            json.WriteNumber("shards", shard.Shard.Count);
            json.WriteNumber("replicates", shard.TotalReplicates());
            json.WriteNumber("seconds", shard.Seconds);
            json.WriteString("file", path);
            json.WriteEndObject();
        });

    public static string Of(Reproduction paper) =>
        JsonText.Write(json =>
        {
            json.WriteStartObject();
            json.WriteNumber("format", ResultJson.Format);
            json.WriteNumber("seconds", paper.Seconds);
            json.WriteObjects("comparisons", paper.Comparisons, number =>
            {
                json.WriteString("section", number.Section);
                json.WriteString("quantity", number.Quantity);
                json.WriteString("published", number.Published);
                WriteFigures(json, [("ours", number.Ours)]);
                json.WriteBoolean("agrees", number.Agrees);
            });
            json.WriteObjects("figures", paper.Figures, figure => WriteFigure(json, figure));
            json.WritePropertyName("table");
            Write(json, paper.Table);
            json.WriteEndObject();
        });

    private static void WriteFigure(Utf8JsonWriter json, PaperFigure figure)
    {
        json.WriteNumber("number", figure.Number);
        json.WriteString("title", figure.Title);
        json.WriteObjects("pairs", figure.Pairs, pair =>
        {
            json.WriteNumber("propensity", pair.Propensity);
            json.WriteNumber("outcome", pair.Outcome);
            json.WriteNumber("propensity_t", pair.PropensityStatistic);
            json.WriteNumber("outcome_t", pair.OutcomeStatistic);
        });
        json.WritePropertyName("study");
        Write(json, figure.Study);
    }

    private static void Write(Utf8JsonWriter json, Study study)
    {
        json.WriteStartObject();
        json.WriteNumber("format", ResultJson.Format);
        json.WriteString("backend", study.Backend);
        json.WriteNumber("seed", study.Options.Seed);
        json.WriteNumber("seconds", study.Seconds);
        json.WriteNumber("value_patients", study.Options.ValuePatients);
        if (study.Options.Intervals.HasValue)
        {
            WriteIntervals(json, study.Options.Intervals.Value);
        }

        WriteSurvival(json, study.Scenario.Model);
        WriteTrees(json, study.Options.Methods, study.Options.PolicyTree);
        json.WriteObjects("cells", study.Cells, cell => WriteCell(json, cell, study.Options));
        json.WriteNotes(study.Notes);
        json.WriteEndObject();
    }

    private static void WriteIntervals(Utf8JsonWriter json, IntervalOptions intervals)
    {
        json.WriteIntervals(intervals);
        if (intervals.Kind != IntervalKind.Sandwich)
        {
            json.WriteNumber("resamples", intervals.Resamples);
        }

        if (intervals.Kind == IntervalKind.MOutOfN)
        {
            json.WriteFinite("alpha", intervals.Alpha);
        }
    }

    private static void WriteCell(Utf8JsonWriter json, StudyCell cell, StudyOptions options)
    {
        json.WriteStartObject("parameters");
        foreach (Parameter parameter in cell.Parameters)
        {
            json.WriteNumber(parameter.Name, parameter.Value);
        }

        json.WriteEndObject();
        json.WriteNumber("n", cell.Patients);
        json.WriteNumber("replicates", cell.Replicates);
        WriteFigures(json, [("optimal_value", cell.OptimalValue)]);
        json.WriteStartObject("methods");
        foreach (MethodSummary method in cell.Methods)
        {
            json.WriteStartObject(method.Method.Key());
            WriteFailures(json, method, options);
            WriteFigures(json, StudyFields.Of(method));
            ILookup<bool, CoefficientSummary> byPart = method.Contrast.ToLookup(coefficient => coefficient.IsCurvature);
            json.WriteObjects("contrast", byPart[false], coefficient => WriteCoefficient(json, coefficient, options));
            if (byPart.Contains(true))
            {
                json.WriteObjects("curvature", byPart[true], coefficient => WriteCoefficient(json, coefficient, options));
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteFailures(Utf8JsonWriter json, MethodSummary method, StudyOptions options)
    {
        json.WriteNumber("failed", method.Failed);
        json.WriteStartObject("failures");
        foreach (FailureCount failure in method.Failures)
        {
            json.WriteNumber(JsonNames.Of(failure.Cause), failure.Count);
        }

        json.WriteEndObject();
        if (method.FirstFailed.HasValue)
        {
            json.WriteNumber("first_failed", method.FirstFailed.Value);
        }

        if (options.HasBootstrap)
        {
            json.WriteNumber("failed_resamples", method.FailedResamples);
        }
    }

    private static void WriteCoefficient(Utf8JsonWriter json, CoefficientSummary coefficient, StudyOptions options)
    {
        json.WriteNumber("stage", coefficient.Stage);
        json.WriteString("term", coefficient.Term);
        if (coefficient.Option.HasValue)
        {
            json.WriteString("option", coefficient.Option.Value);
        }

        json.WriteFinite("truth", coefficient.Truth);
        WriteFigures(json, StudyFields.Of(coefficient));
        if (options.Intervals.HasValue)
        {
            WriteFigures(json, StudyFields.OfIntervals(coefficient));
        }
    }

    /// <summary>The form of survival says what the values and coefficients measure.</summary>
    public static void WriteSurvival(Utf8JsonWriter json, Model model)
    {
        if (model.Survival.HasValue)
        {
            json.WriteObject("survival", () => json.WriteSurvival(model.Survival.Value));
        }
    }

    public static void WriteTrees(Utf8JsonWriter json, IEnumerable<Method> methods, PolicyTreeOptions trees)
    {
        if (methods.Contains(Method.PolicyTree))
        {
            json.WritePropertyName("policy_tree");
            StoredOptions.WriteTrees(trees).WriteTo(json);
        }
    }

    public static void WriteFigures(Utf8JsonWriter json, (string Name, Maybe<MonteCarloFigure> Figure)[] figures)
    {
        foreach ((string name, Maybe<MonteCarloFigure> figure) in figures)
        {
            json.WriteFinite(name, figure.HasValue ? figure.Value.Value : Maybe.None<double>());
            json.WriteFinite(name + "_mcse", figure.HasValue ? figure.Value.Mcse : default);
        }
    }
}
