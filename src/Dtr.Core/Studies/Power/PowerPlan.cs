using System.Diagnostics;

namespace Dtr.Core;

/// <summary>A search for a sample size whose options, scenario and aim have all been checked.</summary>
internal sealed class PowerPlan
{
    public const int FewestReplicates = 100;
    public const int MostReplicates = 10_000_000;

    /// <summary>The search starts from the scenario's n, within bounds: a test on few patients or clusters misleads, and a huge trial is slow.</summary>
    private const int FewestStartingUnits = 40;
    private const int MostStart = 1_000;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly PowerOptions options;
    private readonly CancellationToken cancellation;
    private readonly Criterion criterion;
    private readonly Criterion? underNull;
    private readonly int ownPatients;

    public PowerPlan(Scenario scenario, PowerOptions options, CancellationToken cancellation)
    {
        (this.options, this.cancellation, ownPatients) = (options, cancellation, scenario.Patients);
        CheckRanges(options);
        Scenario set = SweepGrid.Expand(scenario, options.Settings, [])[0];
        criterion = Bind(set);
        if (options.MostPatients < 2 * Step)
        {
            throw ProblemException.Usage($"The limit on n is less than two clusters of {Numerals.Count(Step, "patient")}.");
        }

        if (options.NullSettings.Count > 0)
        {
            underNull = ProblemException.At("Under the null", () => Bind(SweepGrid.Expand(set, options.NullSettings, [])[0]));
        }
    }

    private ScenarioCell Cell => criterion.Job.Cell;

    private int Step => Cell.ClusterSize;

    /// <param name="sourceFor">What runs a job's replicates.</param>
    /// <param name="progress">Gets the share done.</param>
    public SampleSize Run(Func<ReplicateJob, IReplicateSource> sourceFor, IProgress<double>? progress)
    {
        var backends = new SortedSet<string>(StringComparer.Ordinal);
        var bar = new PowerProgress(progress, options.Replicates);
        var search = new SampleSizeSearch(options, Step, (patients, replicates) => Simulate(criterion, patients, replicates));
        if (!criterion.HasNoEffect)
        {
            search.Run(Math.Max(Math.Min(ownPatients, MostStart), FewestStartingUnits * Step));
        }

        List<PowerPoint> extra = WantsOwnSize ? [Simulate(criterion, Cell.Patients, options.Replicates)] : [];
        int? answer = search.Precise.Crossing();
        var result = new SampleSize(Cell.Scenario, options)
        {
            Patients = Optional(answer),
            Lower = Optional(answer is null ? null : search.Precise.Crossing(PowerPoint.Quantile)),
            Upper = Optional(search.Precise.Crossing(-PowerPoint.Quantile)),
            Power = Optional(answer).Select(search.Precise.PowerAt),
            Curve = [.. extra.UnionBy(search.Points, point => point.Patients).OrderBy(point => point.Patients)],
            Size = underNull is null ? default : Maybe.Some(Simulate(underNull, answer ?? Cell.Patients, options.Replicates)),
            TrueEffect = criterion.TrueEffect,
            Success = criterion.Success,
            HasNoEffect = criterion.HasNoEffect,
            Step = Step,
            Regimes = criterion.Regimes,
        };
        bar.Finish();
        return result with
        {
            Backend = string.Join('+', backends),
            Notes = Note.Ranked(PowerNotes.Of(result, criterion, underNull)),
            Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
        };

        PowerPoint Simulate(Criterion judged, int patients, int replicates) =>
            new PowerSimulator(judged, options, Credited, cancellation).Run(patients, replicates, bar.Start(replicates));

        IReplicateSource Credited(ReplicateJob job)
        {
            IReplicateSource source = sourceFor(job);
            backends.Add(source.Name);
            return source;
        }
    }

    /// <summary>The scenario's n is simulated where it was set, and to show the size of a test that has nothing to find.</summary>
    private bool WantsOwnSize => criterion.HasNoEffect ? options.IsTest : options.Settings.Any(IsSize);

    private static bool IsSize(Parameter setting) => setting.Name == ScenarioCell.SizeName;

    private static Maybe<int> Optional(int? number) => number is { } value ? value : Maybe.None<int>();

    private static void CheckRanges(PowerOptions options)
    {
        string? fault = options switch
        {
            { Target: not (> 0 and < 1) } => "The target power must lie between 0 and 1, such as 0.8.",
            { IsTest: true, Level: > 0 and < 1 } when options.Target <= 1 - options.Level + 1e-12 =>
                "The target power must be above the test's significance level.",
            { Replicates: < FewestReplicates or > MostReplicates } =>
                $"A search takes from {FewestReplicates} to {Numerals.Count(MostReplicates, "replicate")}.",
            { MostPatients: < 2 or > Limits.GeneratedPatients } =>
                $"The limit on n must be from 2 to {Numerals.Count(Limits.GeneratedPatients, "patient")}.",
            { Aim: BestRegimeAim { Margin: not (>= 0 and < double.PositiveInfinity) } } => "The margin must be 0 or more.",
            { Aim: RegretAim { Margin: not (> 0 and < double.PositiveInfinity) } } => "The margin of regret must be above 0.",
            { Aim: RegretAim { ValuePatients: < 2 or > Limits.GeneratedPatients } } =>
                $"Regret is measured on 2 to {Numerals.Count(Limits.GeneratedPatients, "patient")}.",
            { IsTest: false, NullSettings.Count: > 0 } =>
                "Only a test has a size, so --null is for a coefficient or a difference.",
            { UsesIntervals: false } when options.Intervals != new IntervalOptions() =>
                "This aim has no test or interval, so --level and --small-sample do not apply.",
            _ when options.NullSettings.Any(IsSize) => "The size is simulated at the n that is found, so --null cannot set n.",
            _ => null,
        };
        if (fault is not null)
        {
            throw ProblemException.Usage(fault);
        }
    }

    private Criterion Bind(Scenario scenario) => Criterion.For(ScenarioCell.Create(scenario), options, cancellation);
}
