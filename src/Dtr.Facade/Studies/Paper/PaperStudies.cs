using System.Diagnostics;
using Dtr.Core;
using Dtr.Gpu;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>Section 6 of Schulte et al. (2014), as sweeps that any user of <see cref="Simulation"/> could run.</summary>
internal sealed class PaperStudies(
    StudyOptions options,
    EngineOptions engine,
    IProgress<double>? progress,
    CancellationToken cancellation
)
{
    public const int FigureCount = 6;

    /// <summary>From -1 to 1 in tenths.</summary>
    private const int Points = 21;

    /// <summary>Regimes meet the same patients, so even this few add little to the error that the replicates give an efficiency.</summary>
    private const int FigureValuePatients = 50;

    /// <summary>The HIV regimes' values differ by a part in ten thousand, which takes more than the usual patients to see.</summary>
    private const int TableValuePatients = 2000;

    private const int Steps = FigureCount + 1;

    private int step;

    public Reproduction Run()
    {
        long started = Stopwatch.GetTimestamp();
        ValueList<PaperFigure> figures =
        [
            .. Figures(Misspecification.OneDecision, 1),
            .. Figures(Misspecification.TwoDecisions, 4),
        ];

        StudyOptions tableOptions = options with { ValuePatients = TableValuePatients };
        var thresholds = new HivThresholds();
        Study table = Simulation.Stream(BuiltIn("hiv"), thresholds.Add, tableOptions, engine, NextStep(), cancellation).Study;

        var published = new PublishedNumbers(options.Replicates);
        ValueList<PublishedNumber> comparisons =
        [
            .. published.OneDecision(figures[0].Study.Cells[Points / 2]),
            .. published.TwoDecisions(figures[3].Study.Cells[Points / 2]),
            .. published.Hiv(table.Cells[0], thresholds),
        ];
        return new Reproduction(
            figures,
            table,
            comparisons,
            PaperProse.Remarks(options),
            Stopwatch.GetElapsedTime(started).TotalSeconds
        );
    }

    // By its text, since a file in the working folder may have the same name.
    private static Scenario BuiltIn(string name) => ScenarioFiles.Parse(BuiltInScenarios.Text(name));

    private PaperFigure[] Figures(Misspecification design, int first)
    {
        Scenario scenario = BuiltIn(design.Scenario);
        Sweep propensity = Sweep.Evenly(design.Propensity, -1, 1, Points);
        ValueList<MisspecifiedPair> pairs = design.FindPairs(
            scenario,
            propensity.Parameters[0].Values,
            options.Seed,
            engine,
            cancellation
        );
        Sweep both = Sweep.Paired([propensity, Sweep.Over(design.Outcome, pairs.Select(pair => pair.Outcome))]);
        return
        [
            Figure(first, scenario, propensity, []),
            Figure(first + 1, scenario, Sweep.Evenly(design.Outcome, -1, 1, Points), []),
            Figure(first + 2, scenario, both, pairs),
        ];
    }

    private PaperFigure Figure(int number, Scenario scenario, Sweep sweep, ValueList<MisspecifiedPair> pairs)
    {
        StudyOptions swept = options with { Sweeps = [sweep], ValuePatients = FigureValuePatients };
        Study study = Simulation.Run(scenario, swept, engine, NextStep(), cancellation).Study;
        string axis = sweep.Parameters[0].Name;
        return new PaperFigure(number, PaperProse.Title(number), PaperProse.Caption(number, study, axis), axis, study, pairs);
    }

    private StepProgress NextStep() => new(progress, step++);

    private sealed class StepProgress(IProgress<double>? whole, int step) : IProgress<double>
    {
        public void Report(double value) => whole?.Report((step + value) / Steps);
    }
}
