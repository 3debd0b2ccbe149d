using Dtr.Core;

namespace Dtr.IO;

/// <summary>Streams a study's estimates: a row for each cell, replicate, method and coefficient, failed replicates included.</summary>
internal sealed class EstimatesCsv
{
    private static readonly Estimate Absent = new(double.NaN, default, default, default);

    private readonly CsvWriter csv;
    private readonly StudyPlan plan;

    public EstimatesCsv(StudyPlan plan, TextWriter writer)
    {
        (this.plan, csv) = (plan, new CsvWriter(writer));
        string[] intervals = plan.Options.Intervals.HasValue ? ["se", "lower", "upper"] : [];
        StudyCsv.WriteHeader(
            csv,
            plan.Scenario.Model.Parameters,
            ["replicate", "method", "failure", .. StudyCsv.NameColumns(plan.Scenario.Model), "estimate", .. intervals, "value"]
        );
    }

    public void Write(ReplicateResult result)
    {
        CellPlan cell = plan.Cells[result.Cell];
        bool failed = result.Failure != FailureCause.None;
        bool hasCoefficients = cell.Coefficients.Count > 0 && !result.Method.Searches();
        for (int j = 0; j < (hasCoefficients ? cell.Coefficients.Count : 1); j++)
        {
            StudyCsv.WriteCell(csv, result.Cell + 1, cell.Scenario.Model.Parameters, cell.Scenario.Patients);
            csv.Number(result.Replicate);
            csv.Text(result.Method.Key());
            csv.Text(failed ? JsonNames.Of(result.Failure) : "");
            StudyCsv.WriteName(csv, plan.Scenario.Model, hasCoefficients ? cell.Coefficients[j] : StudyCsv.NoCoefficient);
            WriteEstimate(failed || !hasCoefficients ? Absent : result.Contrast[j]);
            csv.Number(result.Value.Or(double.NaN));
            csv.EndRow();
        }
    }

    private void WriteEstimate(Estimate estimate)
    {
        csv.Number(estimate.Value);
        if (plan.Options.Intervals.HasValue)
        {
            csv.Number(estimate.StandardError.Or(double.NaN));
            csv.Number(estimate.Interval.HasValue ? estimate.Interval.Value.Lower : double.NaN);
            csv.Number(estimate.Interval.HasValue ? estimate.Interval.Value.Upper : double.NaN);
        }
    }
}
