namespace Dtr.Core;

/// <summary>Adds to a fit's stages what was selected, how stable that is, and the intervals that remain valid.</summary>
internal sealed class SelectionBuilder
{
    private const int Resamples = 100;

    /// <summary>A term on the brink of being kept has a share near one half, so one below this is barely past it.</summary>
    private const double Stable = 0.75;

    private readonly CohortSelection selection;
    private readonly CohortSelection[] repeats;

    private SelectionBuilder(CohortSelection selection, Selecting selecting)
    {
        this.selection = selection;
        repeats = Repeat(selection, selecting with { PenaltiesOf = selection });
    }

    /// <summary>The same stages, unless terms were selected.</summary>
    public static ValueList<StageFit> AddTo(ValueList<StageFit> stages, Solution solution, List<Note> notes)
    {
        if (solution.Cohort.Selection is not { } selection)
        {
            return stages;
        }

        var selecting = Selecting.As(solution.Induction);
        var builder = new SelectionBuilder(selection, selecting);
        ValueList<StageFit> described = [.. stages.Select(builder.Describe)];
        notes.AddRange(builder.Doubts(described));
        return new SampleSplitting(selection, selecting).AddTo(described, notes);
    }

    private static CohortSelection[] Repeat(CohortSelection selection, Selecting selecting)
    {
        SamplingDesign sampling = selection.Candidates.Sampling;
        var results = new CohortSelection?[Resamples];
        Parallel.For(0, Resamples, new ParallelOptions { CancellationToken = selecting.Cancellation }, index =>
        {
            Subsample resample = sampling.Resample(sampling.Units, selecting.Options.Seed, index + 1);
            results[index] = (
                Results.Catch(() => selecting.Select(selection.Candidates, resample)) as Success<CohortSelection>
            )?.Value;
        });
        return [.. results.OfType<CohortSelection>()];
    }

    private StageFit Describe(StageFit fit)
    {
        int index = selection.Candidates.IndexOf(selection.Candidates.Model.Stages[fit.Number - 1]);
        if (index < 0 || selection.Stages[index] is not { } kept)
        {
            return fit;
        }

        BoundStage stage = selection.Candidates.Stages[index].Stage;
        return fit with
        {
            Propensity = [.. fit.Propensity.Select(row => row with { Estimate = Wald.Point(row.Estimate.Value) })],
            Selection = new TermSelection(Resamples, Resamples - repeats.Length)
            {
                Main = Terms(stage.Main, index, terms => terms.Main),
                Contrast = Terms(stage.Contrast, index, terms => terms.Contrast),
                Propensity = Terms(stage.Propensity ?? Formula.None, index, terms => terms.Propensity),
                MainPenalty = Penalty(kept, LassoPart.Main),
                ContrastPenalty = Penalty(kept, LassoPart.Contrast),
            },
        };
    }

    private static Maybe<double> Penalty(KeptTerms kept, LassoPart part) =>
        kept.ChoiceOf(new LassoRole(part, IsSecond: true)) is { } choice ? choice.Penalty : Maybe.None<double>();

    private ValueList<CandidateTerm> Terms(Formula formula, int stage, Func<KeptTerms, int[]> part)
    {
        int[] kept = part(selection.Stages[stage]!);
        ILookup<int, int> keptAgain = repeats.SelectMany(repeat => part(repeat.Stages[stage]!)).ToLookup(place => place);
        return [.. formula.Coding.Terms.Select(Candidate).Skip(1)];

        CandidateTerm Candidate(Term term, int place) =>
            new(
                term.Name,
                kept.Contains(place),
                repeats.Length == 0 ? Maybe.None<double>() : (double)keptAgain[place].Count() / repeats.Length
            );
    }

    private IEnumerable<Note> Doubts(ValueList<StageFit> stages)
    {
        IEnumerable<(BoundStage, string)> unstable =
            from stage in stages
            from own in stage.Selection.AsEnumerable()
            let terms = own.Contrast.Where(term => term.Kept && term.Share.Or(1) < Stable).Select(term => term.Term).ToList()
            where terms.Count > 0
            select (
                selection.Candidates.Model.Stages[stage.Number - 1],
                $"Under {Numerals.Percent(Stable)} of resamples keep {Listing.Of(terms)} in the contrast."
            );
        IEnumerable<(BoundStage, string)> inestimable =
            from pair in selection.Candidates.Stages.Zip(selection.Stages)
            where pair.Second is { Inestimable.Length: > 0 }
            let names = pair.Second!.Inestimable.Select(place => pair.First.Contrast.Names[place])
            select (pair.First.Stage, $"The lasso chose {Listing.Of(names)} for the contrast.");
        return
        [
            .. StageFindings.Warn(unstable, "The rule may depend on such a term by chance.", Doubt.Evidence),
            .. StageFindings.Warn(
                inestimable,
                "That is left out, since among the patients on some option it never varies or the other terms determine it.",
                Doubt.Evidence
            ),
        ];
    }
}
