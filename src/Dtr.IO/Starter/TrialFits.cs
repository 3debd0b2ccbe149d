using Dtr.Core;

namespace Dtr.IO;

/// <summary>Tries a starter's terms on a sample of the data, and drops those that cannot be fitted.</summary>
internal sealed class TrialFits
{
    /// <summary>Enough patients to find a term that cannot be fitted, or that matters.</summary>
    private const int MostPatients = 5_000;

    private const int MostTrials = 200;

    /// <summary>Roughly the multiplications of all the trials together, which keeps a file of dozens of stages from taking minutes.</summary>
    private const double MostWork = 4e9;

    private readonly Model outcome;
    private readonly int[] sample;
    private readonly Table table;
    private Method[] methods = [Method.ALearning, Method.QLearning];
    private double work;
    private int trials;

    /// <param name="outcome">A model that has its outcome and no stages.</param>
    /// <param name="data">The data.</param>
    /// <param name="suspect">Rows that must not choose a term.</param>
    public TrialFits(Model outcome, Table data, int[] suspect)
    {
        this.outcome = outcome;
        sample = Thinned.To(MostPatients, [.. Enumerable.Range(0, data.RowCount).Except(suspect)]);
        table = sample.Length == data.RowCount ? data : data.Take(sample);
        Share = (double)sample.Length / data.RowCount;
    }

    /// <summary>The share of the data that the trials use.</summary>
    public double Share { get; }

    public bool CanTry => trials < MostTrials && work < MostWork;

    /// <summary>The model in which each main also has its stage's contrast terms, and each earlier treatment times its own.</summary>
    public Model Complete(StageGuess[] stages)
    {
        Model model = outcome with { Stages = [.. stages.Select(stage => stage.ToStage())] };
        if (Results.Catch(() => Cohort.Prepare(model, table, [])) is not Success<Cohort> { Value: var cohort })
        {
            return model;
        }

        Stage[] completed = [.. model.Stages];
        foreach (StageData stage in cohort.Stages)
        {
            var needs = new NeededTerms(cohort, stage);
            Stage source = stage.Stage.Source;
            completed[stage.Stage.Number - 1] = source with
            {
                Main = needs.Lacking([.. needs.OfContrast(), .. needs.OfEarlierEffects()])?.Main ?? source.Main,
            };
        }

        return model with
        {
            Stages = [.. completed],
        };
    }

    /// <summary>Why a model cannot be fitted by the default method; null if it can.</summary>
    public Problem? Failure(Model model) => (Solve(model, Method.QLearning) as Failure<Solution>)?.Problem;

    /// <summary>If the whole guess cannot be fitted, starts from no terms and adds back each that can.</summary>
    public StageGuess[] KeepWhatFits(StageGuess[] wanted)
    {
        StageGuess[] kept = Array.ConvertAll(wanted, stage => stage with { Main = [], Contrast = [], Propensity = [] });
        if (Fits(wanted))
        {
            return wanted;
        }

        methods = Fits(kept) ? methods : [Method.QLearning];
        if (!Fits(kept) || Fits(wanted))
        {
            return wanted;
        }

        for (int index = 0; index < wanted.Length; index++)
        {
            foreach (string term in wanted[index].Contrast)
            {
                Try(index, kept[index] with { Contrast = [term] });
            }
        }

        for (int index = wanted.Length - 1; index >= 0; index--)
        {
            foreach (string term in wanted[index].Main)
            {
                Try(index, kept[index] with { Main = [.. kept[index].Main, term] });
            }

            foreach (string term in wanted[index].Propensity)
            {
                Try(index, kept[index] with { Propensity = [.. kept[index].Propensity, term] });
            }
        }

        return kept;

        void Try(int index, StageGuess change)
        {
            StageGuess[] candidate = [.. kept[..index], change, .. kept[(index + 1)..]];
            kept = CanTry && Fits(candidate) ? candidate : kept;
        }
    }

    /// <summary>Fits a model, so that further terms can be tested against each stage; null if it cannot be fitted.</summary>
    public List<StageScreen>? Screens(StageGuess[] stages)
    {
        int[] kept = [];
        void Keep(BoundModel model, Screening screening, Table used) =>
            kept = [.. sample.Where((_, row) => screening.LostAt[row] == Screening.Never)];

        return Solve(Complete(stages), methods[0], Keep) is Success<Solution> { Value: var solution }
            ? [.. solution.Stages.Select(stage => new StageScreen(solution, stage, kept))]
            : null;
    }

    public bool Fits(StageGuess[] stages) =>
        Complete(stages) is var model && methods.All(method => Solve(model, method) is Success<Solution>);

    private Result<Solution> Solve(Model model, Method method, Action<BoundModel, Screening, Table>? inspect = null) =>
        Results.Catch(() =>
        {
            trials++;
            var options = new FitOptions
            {
                Method = method,
                Intervals = new() { SmallSample = true },
            };
            Cohort cohort = Cohort.Prepare(model, table, [], inspect: inspect);
            double coefficients = cohort.Stages.Sum(stage =>
                stage.Main.Width + (stage.Arms * (stage.Contrast.Width + stage.Propensity!.Width))
            );
            work += coefficients * coefficients * (cohort.Size + coefficients);
            return method.Estimator().Solve(cohort.For(method), options);
        });
}
