using System.Text.Json;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>The JSON documents of fits and evaluations. A figure that does not apply is null, and a list that does not is empty.</summary>
internal sealed partial class ResultJson
{
    public const int Format = 1;

    private readonly Utf8JsonWriter json;

    private ResultJson(Utf8JsonWriter json) => this.json = json;

    public static string Of(Fit fit, string? dataName) => JsonText.Document(json => new ResultJson(json).Write(fit, dataName));

    /// <summary>Several methods' documents under <c>fits</c>; or, for one, just its own.</summary>
    public static string Of(IReadOnlyList<Fit> fits, string? dataName, Maybe<MethodRanking> ranking = default) =>
        fits.Count == 1
            ? Of(fits[0], dataName)
            : JsonText.Document(json =>
            {
                json.WriteNumber("format", Format);
                json.WriteObjects("fits", fits, fit => new ResultJson(json).Write(fit, dataName));
                new ResultJson(json).WriteRanking(ranking);
            });

    public static string Of(Evaluation evaluation, string? dataName) =>
        JsonText.Document(json => new ResultJson(json).Write(evaluation, dataName));

    /// <summary>The fields of an estimate.</summary>
    private void WriteFields(Estimate estimate)
    {
        json.WriteFinite("estimate", estimate.Value);
        json.WriteFinite("se", estimate.StandardError);
        json.WriteFinite("lower", estimate.Interval.Select(interval => interval.Lower));
        json.WriteFinite("upper", estimate.Interval.Select(interval => interval.Upper));
        json.WriteFinite("p_value", estimate.PValue);
        if (estimate.Pooling.HasValue)
        {
            json.WriteFinite("df", estimate.Pooling.Value.DegreesOfFreedom);
            json.WriteFinite("fmi", estimate.Pooling.Value.FractionOfMissingInformation);
        }
    }

    private void Write(Fit fit, string? dataName)
    {
        WriteHeading(dataName, fit.Model, fit.Options, fit.Sample);
        json.WriteString("method", fit.Options.Method.Key());
        WriteValue(fit.Value);
        WriteGain(fit.Model, fit.Value);
        json.WriteObjects("censoring", fit.Censoring, WriteCoefficient);
        json.WriteObjects("stages", fit.Stages, stage => WriteStage(stage, fit.Options));
        WriteCovariance(fit.Covariance);
        WriteLabels(fit.Codebook);
        json.WriteNotes(fit.Notes);
    }

    private void Write(Evaluation evaluation, string? dataName)
    {
        WriteHeading(dataName, evaluation.Model, evaluation.Options, evaluation.Sample);
        WriteValue(evaluation.Value);
        WriteGain(evaluation.Model, evaluation.Value);
        json.WriteObjects("stages", evaluation.Stages.Index(), stage => WriteAgreement(stage.Index + 1, stage.Item));
        json.WriteObjects("comparisons", evaluation.Comparisons, WriteComparison);
        WriteLabels(evaluation.Codebook);
        json.WriteNotes(evaluation.Notes);
    }

    private void WriteHeading(string? dataName, Model model, FitOptions options, Sample sample)
    {
        json.WriteNumber("format", Format);
        json.WriteString("data", dataName);
        json.WriteString("outcome", model.OutcomeText);
        WriteSurvival(model, sample);
        json.WriteString("goal", JsonNames.Of(model.Goal));
        json.WriteNumber("n", sample.Patients);
        json.WriteObject("missing", () =>
        {
            json.WriteString("handling", JsonNames.Of(model.Missing));
            json.WriteNumber("dropped", sample.Dropped);
            json.WriteNumber("reweighted", sample.Reweighted);
            WriteCounts("columns", sample.Missing);
        });
        WriteSampling(model, sample, options.Intervals);
        WriteOptional("imputation", sample.Imputations, sets =>
        {
            json.WriteString("column", model.Imputation.Value);
            json.WriteNumber("sets", sets);
        });
        json.WriteIntervals(options.Intervals);
        json.WriteNumber("seed", options.Seed);
        json.WriteNumber("folds", options.Folds);
    }

    private void WriteSampling(Model model, Sample sample, IntervalOptions intervals)
    {
        WriteOptional("weights", model.Weights, column =>
        {
            json.WriteString("column", column);
            json.WriteFinite("effective_n", sample.EffectivePatients.Value);
        });
        WriteOptional("cluster", model.Cluster, column =>
        {
            json.WriteString("column", column);
            json.WriteNumber("n", sample.Clusters.Or(sample.Patients + sample.Reweighted));
            json.WriteFinite("df", intervals.SmallSample && sample.Clusters.HasValue ? sample.Clusters.Value - 1 : double.NaN);
        });
    }

    private void WriteValue(RegimeValue value) => json.WriteObject("value", () =>
        {
            WriteEstimate("plugin", value.Plugin);
            WriteEstimate("ipw", value.Ipw);
            WriteEstimate("weighted", value.Weighted);
            WriteEstimate("aipw", value.Aipw);
            WriteEstimate("cross_fitted_ipw", value.CrossFittedIpw);
            WriteEstimate("cross_fitted_weighted", value.CrossFittedWeighted);
            WriteEstimate("cross_fitted_aipw", value.CrossFittedAipw);
            WriteEstimate("observed", value.Observed);
        });

    private void WriteStage(StageFit stage, FitOptions options)
    {
        json.WriteNumber("stage", stage.Number);
        json.WriteString("treatment", stage.Treatment);
        json.WriteNumber("n", stage.Patients);
        json.WriteTexts("options", stage.Options);
        json.WriteTexts("rule", stage.Rule);
        json.WriteObjects("main", stage.Main, WriteCoefficient);
        json.WriteObjects("contrast", stage.Contrast, WriteCoefficient);
        json.WriteObjects("curvature", stage.Curvature, WriteCoefficient);
        json.WriteObjects("censoring", stage.Censoring, WriteCoefficient);
        json.WriteObjects("propensity", stage.Propensity, WriteCoefficient);
        json.WriteObjects("dropout", stage.Dropout, WriteCoefficient);
        json.WriteObjects("dropout_before_treatment", stage.DropoutBeforeTreatment, WriteCoefficient);
        json.WriteObjects("dropout_ineligible", stage.DropoutIneligible, WriteCoefficient);
        json.WriteFinite("censored", stage.Censored.Select(count => (double)count));
        WriteOptional("dose", stage.Dose, WriteDoses);
        WriteCounts("received", stage.Received);
        WriteCounts("recommended", stage.Recommended);
        json.WriteFinite("disagreement", stage.Disagreement);
        WriteSelection(stage);
        json.WriteFinite("nonregular_share", stage.NonRegularShare);
        WriteOptional("bootstrap", stage.Resampling, WriteResampling);
        WriteOptional("tree", stage.Tree, WriteTree);
        WriteOptional("search", stage.Search, search => WriteSearch(search, options));
    }

    private void WriteAgreement(int number, StageAgreement stage)
    {
        json.WriteNumber("stage", number);
        json.WriteString("treatment", stage.Treatment);
        json.WriteNumber("n", stage.Patients);
        WriteCounts("recommended", stage.Recommended);
        json.WriteFinite("disagreement", stage.Disagreement);
        json.WriteFinite("followed", stage.Dose.HasValue ? double.NaN : stage.Followed);
        WriteOptional("dose", stage.Dose, WriteDoses);
        WriteOptional("tree", stage.Tree, WriteTree);
    }

    private void WriteComparison(Comparison comparison)
    {
        json.WriteString("alternative", comparison.Sequence.Count == 0 ? "observed" : "fixed");
        json.WriteTexts("sequence", comparison.Sequence);
        WriteEstimate("ipw", comparison.Ipw);
        WriteEstimate("weighted", comparison.Weighted);
        WriteEstimate("aipw", comparison.Aipw);
        WriteEstimate("ipw_difference", comparison.IpwDifference);
        WriteEstimate("weighted_difference", comparison.WeightedDifference);
        WriteEstimate("aipw_difference", comparison.AipwDifference);
    }

    private void WriteCoefficient(Coefficient coefficient)
    {
        if (coefficient.Option.HasValue)
        {
            json.WriteString("option", coefficient.Option.Value);
        }

        json.WriteString("term", coefficient.Term);
        WriteFields(coefficient.Estimate);
        if (coefficient.SharedAs.HasValue)
        {
            json.WriteString("shared", coefficient.SharedAs.Value);
        }
    }

    private void WriteCovariance(ValueList<ValueList<double>> covariance)
    {
        if (covariance.Count == 0)
        {
            json.WriteNull("covariance");
            return;
        }

        JsonLines.Lines(json, "covariance", covariance, (line, row) =>
        {
            line.WriteStartArray();
            foreach (double entry in row)
            {
                line.WriteFiniteValue(entry);
            }

            line.WriteEndArray();
        });
    }

    private void WriteResampling(Resampling resampling)
    {
        json.WriteNumber("resamples", resampling.Resamples);
        json.WriteNumber("m", resampling.Size);
        json.WriteFinite("alpha", resampling.Alpha);
        json.WriteNumber("failed", resampling.Failures.Sum(failure => failure.Count));
        json.WriteStartObject("failures");
        foreach (FailureCount failure in resampling.Failures)
        {
            json.WriteNumber(JsonNames.Of(failure.Cause), failure.Count);
        }

        json.WriteEndObject();
        json.WriteString("backend", resampling.Backend);
    }

    private void WriteTree(TreeSummary tree)
    {
        json.WriteFinite("agreement", tree.Agreement);
        json.WriteFinite("loss", tree.Loss);
        WriteNode("root", tree.Root);
    }

    private void WriteNode(string name, DecisionNode node) => json.WriteObject(name, () =>
        {
            switch (node)
            {
                case DecisionSplit split:
                    json.WriteString("condition", split.Condition);
                    WriteNode("yes", split.Yes);
                    WriteNode("no", split.No);
                    break;
                case DecisionLeaf leaf:
                    json.WriteString("option", leaf.Option);
                    json.WriteTexts("fallbacks", leaf.Fallbacks);
                    json.WriteNumber("n", leaf.Patients);
                    json.WriteNumber("agreeing", leaf.Agreeing);
                    break;
            }
        });

    private void WriteLabels(Codebook codebook) => json.WriteObject("value_labels", () =>
        {
            foreach (IGrouping<string, CodeLabel> labels in codebook.Codes.GroupBy(entry => entry.Column))
            {
                json.WriteStartObject(labels.Key);
                foreach (CodeLabel entry in labels)
                {
                    json.WriteString(entry.Code, entry.Label);
                }

                json.WriteEndObject();
            }
        });

    private void WriteCounts(string name, ValueList<LabelCount> counts) => json.WriteObject(name, () =>
        {
            foreach (LabelCount count in counts)
            {
                json.WriteNumber(count.Label, count.Count);
            }
        });

    private void WriteEstimate(string name, Maybe<Estimate> estimate) =>
        WriteOptional(name, estimate, found => WriteFields(found));

    private void WriteOptional<T>(string name, Maybe<T> value, Action<T> writeFields)
        where T : notnull
    {
        if (value.HasValue)
        {
            json.WriteObject(name, () => writeFields(value.Value));
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
