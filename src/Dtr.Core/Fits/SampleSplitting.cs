namespace Dtr.Core;

/// <summary>
/// Intervals that hold after selection (Cox 1975): the terms are selected on a random half of the patients or clusters, and their
/// coefficients are estimated on the other half, for which they are as good as fixed beforehand.
/// </summary>
internal sealed class SampleSplitting(CohortSelection selection, Selecting selecting)
{
    /// <summary>Apart from the rounds of cross-fitting and of the lassos' cross-validation.</summary>
    private const uint Round = 2_000;

    private Cohort Candidates => selection.Candidates;

    /// <summary>Gives the contrast's intervals to every stage that selects, or comes before one that does.</summary>
    public ValueList<StageFit> AddTo(ValueList<StageFit> stages, List<Note> notes)
    {
        Result<ValueList<StageFit>> result = Results.Catch(FitSecondHalf);
        if (result is Failure<ValueList<StageFit>> failure)
        {
            notes.Add(
                Note.Info(
                    $"There are no intervals from a split sample, because a half could not be fitted. {failure.Problem.Message}"
                )
            );
            return stages;
        }

        ValueList<StageFit> half = result.Unwrap();
        int last = stages.Last(stage => stage.Selection.HasValue).Number;
        notes.AddRange(OnRegularity(half.Take(last)));
        return
        [
            .. stages.Zip(half, (whole, own) => whole.Number <= last ? whole with { SplitSampleContrast = own.Contrast } : whole),
        ];
    }

    public ValueList<StageFit> FitSecondHalf()
    {
        // A half has few patients for its coefficients, and plain sandwich errors would be too small.
        FitOptions options = selecting.Options with
        {
            TreeDepth = 0,
            Intervals = selecting.Options.Intervals with { SmallSample = true },
        };
        int[] halves = Candidates.Folds(options with { Folds = 2 }, Round);
        CohortSelection chosen = selecting.Select(Candidates, SamplingDesign.Outside(1, halves));

        SamplingDesign sampling = Candidates.Sampling;
        Cohort second = Candidates.Take([
            .. Enumerable.Range(0, sampling.Units).Where(unit => halves[sampling.Members[unit][0]] == 1),
        ]);
        Cohort narrowed = second.With([
            .. second.Stages.Zip(chosen.Stages, (stage, kept) => Fixed(kept?.Narrow(stage) ?? stage)),
        ]);
        Solution solution = selecting.Estimator.Solve(narrowed, options, null, selecting.Cancellation);
        return new FitBuilder(solution, new Uncertainty(solution, new CoreResampler(options)), []).Stages();
    }

    /// <summary>The stage as though the analyst had written its terms.</summary>
    private static StageData Fixed(StageData data) =>
        data with
        {
            Stage = data.Stage with { IsSelected = false, Source = data.Stage.Source with { Select = Selector.None } },
        };

    private IEnumerable<Note> OnRegularity(IEnumerable<StageFit> half) =>
        StageFindings.Warn(
            from stage in half
            where stage.Patients > 0 && stage.NonRegularShare.Or(0) > NonRegularity.Doubtful
            select (Candidates.Model.Stages[stage.Number - 1], "The intervals from the split sample are doubtful."),
            "For many patients of that half a later contrast cannot be told from zero.",
            Doubt.Intervals
        );
}
