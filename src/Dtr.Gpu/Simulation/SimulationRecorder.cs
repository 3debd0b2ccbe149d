using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Records the passes of a <see cref="SimulationKernel"/>.</summary>
internal sealed class SimulationRecorder
{
    private readonly ReplicateJob job;
    private readonly SimulationOutputs layout;
    private readonly Workspace space;
    private readonly Scratch outputs;
    private readonly ExpressionCompiler expressions;
    private readonly Draws draws;
    private readonly GeneratedRows generated;

    // For each stage, where its contrast's Conditioning.ToTerms is in the shared buffer.
    private readonly int[] toTerms;

    public SimulationRecorder(ReplicateJob job, SimulationOutputs layout, Tuning tuning)
    {
        (this.job, this.layout) = (job, layout);
        space = new Workspace(tuning, inputs: 1);
        outputs = space.Reserve(layout.Count);
        expressions = new ExpressionCompiler(space, name => Cell.Parameters.First(parameter => parameter.Name == name).Value);
        draws = new Draws(space, space.AddArguments(LaneRandom.Split(job.Seed)));
        generated = new GeneratedRows(space, Cell, expressions, draws, job.Methods, weighsFollowers: job.Regimes.Count > 0);
        toTerms = [.. generated.Contrasts.Select(contrast => space.AddArguments(contrast.ToTerms()))];
    }

    private ScenarioCell Cell => job.Cell;

    public Workspace.Layout Record()
    {
        var algebra = new Algebra(space);
        var induction = new BackwardInduction(
            algebra,
            generated.Rows,
            job.Methods,
            keepsInverses: job.Intervals is { SmallSample: true },
            weighsFollowers: job.Regimes.Count > 0
        );
        var checks = new DesignChecks(algebra, Cell, generated, expressions);
        checks.Record(induction);
        Verdict[] later = job.Regimes.Count > 0 ? [RecordMeans(induction)] : [];
        if (job.Regimes.Count == 0)
        {
            RecordContrasts(induction);
        }

        if (job.ValuePatients > 0)
        {
            RecordValues();
        }

        space.Pass("Causes", () => WriteCauses(induction, checks.Verdict, later));
        return space.Finish(layout.Count);
    }

    private Verdict RecordMeans(BackwardInduction induction)
    {
        var means = new LaneEmbeddedMeans(induction, generated, job.Regimes);
        means.Record(outputs.From(layout.Estimates(0)), job.Intervals is null ? null : outputs.From(layout.StandardErrors(0)));
        return means.Verdict;
    }

    private void RecordContrasts(BackwardInduction induction)
    {
        space.Pass("Estimates", () =>
        {
            for (int method = 0; method < job.Methods.Count; method++)
            {
                WriteEstimates(induction.Fits[method], outputs.From(layout.Estimates(method)));
            }
        });

        for (int method = 0; method < job.Methods.Count && job.Intervals is { } intervals; method++)
        {
            space.Pass("Errors", () =>
                WriteErrors(induction, method, intervals.SmallSample)
            );
        }
    }

    private void WriteCauses(BackwardInduction induction, Verdict design, Verdict[] later)
    {
        // Core fits a nuisance model without a level that nobody has, where these fixed columns are singular.
        bool mayLackLevel = Cell.Model.Stages.Any(stage => HasFactor(stage.Propensity) || HasFactor(stage.Dropout));

        // Core leaves out the terms that it cannot fit to the ineligible, or to those not yet treated.
        bool mayOmitTerms = Cell.Pilot.Dropouts.Any(dropout => dropout.Model.Group != DropoutGroup.Eligible);
        Mask needsFewerTerms = mayOmitTerms ? induction.Nuisance.DropoutVerdict.Cause > 0 : false;
        for (int method = 0; method < job.Methods.Count; method++)
        {
            Real cause = Verdict.First([design, .. induction.Verdicts(induction.Fits[method]), .. later]);
            cause = Real.Select(cause.EqualTo(0) & !AreFinite(method), (int)FailureCause.InvalidValue, cause);
            Mask isReferred =
                (generated.Alarms[(int)Alarm.Surprise] > 0) | (cause.EqualTo((int)FailureCause.SingularDesign) & mayLackLevel);
            cause = Real.Select(isReferred | needsFewerTerms, (int)Verdict.Referred, cause);
            outputs[layout.Cause(method)] = Real.Select(
                generated.Alarms[(int)Alarm.Invalid] > 0,
                (int)FailureCause.InvalidValue,
                cause
            );
        }
    }

    private Mask AreFinite(int method)
    {
        var total = new Variable(job.ValuePatients > 0 ? outputs[layout.Value(method)] : 0);
        Flow.For(layout.Coefficients * (job.Intervals is null ? 1 : 2), i =>
            total.Value += outputs[i + layout.Estimates(method)]
        );
        return total.Value.IsFinite;
    }

    private static bool HasFactor(Formula? formula) =>
        formula is not null && formula.Variables.Any(variable => variable.Shape == VariableShape.Factor);

    /// <summary>Calls back with each copy of a contrast: its stage, and where it starts in the stage's coefficients and in the estimates.</summary>
    private static void EachContrast(MethodFit fit, Action<int, int, int> visit)
    {
        int estimate = 0;
        for (int number = 0; number < fit.Stages.Length; number++)
        {
            StageRows stage = fit.Stages[number];
            for (
                int start = stage.Main.Length;
                start < stage.Width;
                start += stage.Contrast.Length, estimate += stage.Contrast.Length
            )
            {
                visit(number, start, estimate);
            }
        }
    }

    private void WriteEstimates(MethodFit fit, Scratch estimates) =>
        EachContrast(
            fit,
            (stage, start, estimate) =>
            {
                int width = generated.Contrasts[stage].Width;
                Flow.For(width, term =>
                {
                    var sum = new Variable(0);
                    Flow.For(term, width, column =>
                        sum.Add(Shared.Real((term * width) + column + toTerms[stage]), fit.Coefficients[stage][column + start])
                    );
                    estimates[term + estimate] = sum.Value;
                });
            }
        );

    private void WriteErrors(BackwardInduction induction, int method, bool smallSample)
    {
        MethodFit fit = induction.Fits[method];
        var sandwich = new StackedSandwich(induction, fit, smallSample);
        sandwich.WriteErrors(layout.Coefficients, Describe, outputs.From(layout.StandardErrors(method)));

        void Describe(LaneMatrix combinations) =>
            EachContrast(
                fit,
                (stage, start, estimate) =>
                {
                    int width = generated.Contrasts[stage].Width;
                    LaneMatrix block = combinations.From(sandwich.Start(stage) + start, estimate);
                    Flow.For(width, term =>
                        Flow.For(width, column => block[column, term] = Shared.Real((term * width) + column + toTerms[stage]))
                    );
                }
            );
    }

    private void RecordValues()
    {
        RegimeSlots? optimal = null;
        if (Cell.Optimal is not null)
        {
            optimal = new RegimeSlots(space.Reserve(layout.Coefficients), outputs.From(SimulationOutputs.OptimalValue));
            int truth = space.AddArguments([.. Cell.Coefficients.Select(coefficient => coefficient.Truth)]);
            space.Pass("Truth", () => Flow.For(layout.Coefficients, i => optimal.Coefficients[i] = Shared.Real(i + truth)));
        }

        new RegimeValues(space, Cell, expressions, draws, generated.Rows).Record(
            Shared.Integer(space.AddArguments(job.ValuePatients)),
            optimal,
            [
                .. job.Methods.Select(
                    (_, method) => new RegimeSlots(outputs.From(layout.Estimates(method)), outputs.From(layout.Value(method)))
                ),
            ]
        );
    }
}
