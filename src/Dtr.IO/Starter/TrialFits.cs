using Dtr.Core;

namespace Dtr.IO;

/// <summary>Tries a starter's terms on the data: drops those that cannot be fitted, and adds those that the data plainly ask for.</summary>
internal sealed class TrialFits
{
    /// <summary>Enough patients to find a term that cannot be fitted, or that matters.</summary>
    private const int MostPatients = 5_000;

    private const int MostTrials = 200;

    /// <summary>Roughly the multiplications of all the trials together, which keeps a file of dozens of stages from taking minutes.</summary>
    private const double MostWork = 4e9;

    /// <summary>The probability of adding a term to a formula that needs none.</summary>
    private const double FalseAlarm = 0.01;

    private const int MostAdditions = 3;

    private readonly string outcome;
    private readonly Table table;
    private Method[] methods = [Method.ALearning, Method.QLearning];
    private double work;
    private int trials;

    public TrialFits(string outcome, Table data)
    {
        int step = (data.RowCount / MostPatients) + 1;
        this.outcome = outcome;
        table = step == 1 ? data : data.Take([.. Enumerable.Range(0, data.RowCount / step).Select(row => row * step)]);
    }

    private bool CanTry => trials < MostTrials && work < MostWork;

    /// <summary>The model in which each main also has its stage's contrast terms, and each earlier treatment times its own.</summary>
    public Model Complete(StageGuess[] stages)
    {
        var model = new Model(outcome, [.. stages.Select(stage => stage.ToStage())]);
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

    /// <summary>Adds curves to main first, since a curve that main lacks can pass for a change in the effect.</summary>
    public StageGuess[] AddWhatMatters(StageGuess[] stages)
    {
        stages = Extend(
            stages,
            stage => [.. stage.PossibleCurves.Except(stage.Main)],
            (stage, term) => stage with { Main = [.. stage.Main, term] },
            inContrast: false
        );
        return Extend(
            stages,
            stage => [.. stage.PossibleModifiers.Except(stage.Contrast)],
            (stage, term) => stage with { Contrast = [.. stage.Contrast, term], Suggested = [.. stage.Suggested, term] },
            inContrast: true
        );
    }

    private static bool HasRoom(StageSolution stage)
    {
        double smallestArm = stage.Data.Treatment.Received.Min(arm => arm.Total());
        return stage.FittedModel.Model.Count * StageGuess.PatientsPerCoefficient <= stage.Data.Active.Total()
            && stage.Data.Contrast.Width * StageGuess.PatientsPerCoefficient <= smallestArm;
    }

    /// <summary>Forward selection. One fit tries a term at every stage, and each pass keeps each stage's clearest.</summary>
    private StageGuess[] Extend(
        StageGuess[] stages,
        Func<StageGuess, List<string>> candidates,
        Func<StageGuess, string, StageGuess> add,
        bool inContrast
    )
    {
        for (int pass = 0; pass < MostAdditions; pass++)
        {
            List<string>[] terms = [.. stages.Select(candidates)];
            (string? Term, double PValue)[] best = [.. terms.Select(own => ((string?)null, FalseAlarm / Math.Max(1, own.Count)))];
            for (int round = 0; round < terms.Max(own => own.Count) && CanTry; round++)
            {
                string?[] tried = [.. terms.Select(own => own.ElementAtOrDefault(round))];
                double[] pValues = Test(With(tried), tried, inContrast)
                    ?? [.. tried.Select((_, stage) => TestAlone(tried, stage))];
                best = [.. best.Select((sofar, stage) => pValues[stage] < sofar.PValue ? (tried[stage], pValues[stage]) : sofar)];
            }

            StageGuess[] extended = With([.. best.Select(each => each.Term)]);
            if (best.All(each => each.Term is null) || !Fits(extended))
            {
                break;
            }

            stages = extended;
        }

        return stages;

        StageGuess[] With(string?[] terms) => [.. stages.Zip(terms, (stage, term) => term is null ? stage : add(stage, term))];

        double TestAlone(string?[] tried, int stage)
        {
            string?[] alone = [.. tried.Select((term, other) => other == stage ? term : null)];
            return alone[stage] is not null && stages.Length > 1 && CanTry
                ? Test(With(alone), alone, inContrast)?[stage] ?? 1
                : 1;
        }
    }

    /// <summary>For each stage, the Bonferroni p-value of its term's coefficients; null if the model cannot be fitted.</summary>
    private double[]? Test(StageGuess[] stages, string?[] terms, bool inContrast)
    {
        if (Solve(Complete(stages), methods[0]) is not Success<Solution> { Value: var solution })
        {
            return null;
        }

        var uncertainty = new Uncertainty(solution, new CoreResampler(solution.Induction.Options));
        double[] pValues = Vectors.Filled(stages.Length, 1);
        foreach ((int index, StageSolution solved) in solution.Stages.Index().Where(entry => HasRoom(entry.Item)))
        {
            BoundStage stage = solved.Data.Stage;
            Formula formula = inContrast ? stage.Contrast : stage.Main;
            HashSet<string> names =
            [
                .. formula
                    .Coding.Terms.Where(term =>
                        term.Parts is [var only] && formula.Variables[only.Variable].Label == terms[stage.Number - 1]
                    )
                    .Select(term => term.Name),
            ];
            List<double> own =
            [
                .. solved
                    .FittedModel.Model.Names.Zip(uncertainty.Estimates(index))
                    .Where(pair => (pair.First.Arm > 0) == inContrast && names.Contains(pair.First.Term))
                    .Select(pair => pair.Second.PValue.Or(1)),
            ];
            pValues[stage.Number - 1] = own.Count == 0 ? 1 : own.Min() * own.Count;
        }

        return pValues;
    }

    private bool Fits(StageGuess[] stages) =>
        Complete(stages) is var model && methods.All(method => Solve(model, method) is Success<Solution>);

    private Result<Solution> Solve(Model model, Method method) =>
        Results.Catch(() =>
        {
            trials++;
            var options = new FitOptions
            {
                Method = method,
                Intervals = new() { SmallSample = true },
            };
            Cohort cohort = Cohort.Prepare(model, table, []);
            double coefficients = cohort.Stages.Sum(stage =>
                stage.Main.Width + (stage.Arms * (stage.Contrast.Width + stage.Propensity!.Width))
            );
            work += coefficients * coefficients * (cohort.Size + coefficients);
            return method.Estimator().Solve(cohort.For(method), options);
        });
}
