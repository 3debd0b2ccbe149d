namespace Dtr.Core;

/// <summary>Turns the tally of all a cell's replicates into its summary.</summary>
internal static class CellSummariser
{
    public static StudyCell Summarise(CellPlan cell, StudyOptions options, Tally tally)
    {
        var methods = new MethodSummary[options.Methods.Count];
        for (int method = 0; method < methods.Length; method++)
        {
            methods[method] = SummariseMethod(cell, options, tally, method);
        }

        return new StudyCell(cell.Scenario.Model.Parameters, cell.Scenario.Patients, options.Replicates, new(methods))
        {
            OptimalValue = Figures.Mean(tally.OptimalValue),
        };
    }

    private static MethodSummary SummariseMethod(CellPlan cell, StudyOptions options, Tally tally, int method)
    {
        var failures = new List<FailureCount>();
        for (int cause = 1; cause < Tally.Causes; cause++)
        {
            if (tally.Outcomes[(method * Tally.Causes) + cause] is > 0 and var count)
            {
                failures.Add(new FailureCount((FailureCause)cause, count));
            }
        }

        var contrast = new CoefficientSummary[options.Methods[method].Searches() ? 0 : cell.Coefficients.Count];
        for (int j = 0; j < contrast.Length; j++)
        {
            contrast[j] = SummariseCoefficient(
                cell.Coefficients[j],
                tally.Coefficients[(method * contrast.Length) + j],
                tally.Coefficients[(options.Reference * contrast.Length) + j]
            );
        }

        MethodTally values = tally.Methods[method];
        return new MethodSummary(options.Methods[method], failures.ToValueList(), new(contrast))
        {
            Value = Figures.MeanOfX(values.Values),
            ValueSd = options.ValuePatients > 1 ? Figures.ValueSd(values.Differences) : default,
            Efficiency = cell.Scenario.Model.IsAcceleratedFailureTime ? default : Figures.Efficiency(values.Values),
            Regret = Figures.MeanOfX(values.Differences, cell.Scenario.Model.Goal == Goal.Maximize ? -1 : 1),
            FailedResamples = values.FailedResamples,
            FirstFailed = values.FirstFailed > 0 ? values.FirstFailed : Maybe.None<int>(),
        };
    }

    private static CoefficientSummary SummariseCoefficient(
        CoefficientSummary named,
        in CoefficientTally tally,
        in CoefficientTally reference
    )
    {
        double truth = named.Truth.Or(double.NaN);
        return named with
        {
            Mean = Figures.Mean(tally.Estimates),
            Sd = Figures.Sd(tally.Estimates),
            Bias = Figures.Mean(tally.Estimates, less: truth),
            Mse = Figures.Mse(tally.Estimates, truth),
            MseRatio = tally.SquaredErrors.Count > 0 ? Figures.MseRatio(tally, reference, truth) : default,
            MeanStandardError = Figures.Mean(tally.StandardErrors),
            Coverage = named.Truth.HasValue ? Figures.Share(tally.Covered, tally.Widths.Count) : default,
            Width = Figures.Mean(tally.Widths),
            Rejection = Figures.Share(tally.Rejected, tally.Widths.Count),
            FirstEstimates = new(tally.Kept ?? []),
        };
    }
}
