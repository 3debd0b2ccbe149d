using System.Runtime.ExceptionServices;
using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>One model for many tables. Each is read as a single fit would read it, and then they are solved together.</summary>
internal sealed class ModelFits(Model model, Method method, int threads, CancellationToken cancellation)
{
    // A prepared cohort is several times its table, so only this many patients are held at once.
    private const long PatientsAtOnce = 2_000_000;

    public ModelBatch Solve(Table[] tables, Func<JobSize, IBackend> open, IProgress<double>? progress)
    {
        Methods.Check(model, new FitOptions { Method = method });
        if (Array.IndexOf(tables, null) is >= 0 and int missing)
        {
            throw ProblemException.Data(FormattableString.Invariant($"The data set at index {missing} is null."));
        }

        IBackend backend = open(Measure(tables));
        var estimates = new List<ModelEstimate>(tables.Length);
        var meter = new ProgressMeter(progress, tables.Length);
        long patients = Math.Max(1, tables.Sum(table => (long)table.RowCount));
        foreach (Table[] chunk in tables.Chunk((int)Math.Clamp(PatientsAtOnce * tables.Length / patients, 1, int.MaxValue)))
        {
            estimates.AddRange(Solve(backend, Prepare(chunk)));
            meter.Add(chunk.Length);
        }

        return new ModelBatch(BackendNames.Parse(backend.Name), [.. estimates]);
    }

    private static ModelEstimate Name(Reading reading, double[] values)
    {
        Cohort cohort = reading.Cohort!;
        StageCoefficient[] all =
        [
            .. cohort
                .Stages.SelectMany(stage =>
                    new WorkingModel(stage, cohort.Reader).Names.Select(name => (stage.Stage, name.Term, name.Arm))
                )
                .Zip(values, (name, value) =>
                    new StageCoefficient(
                        name.Stage.Number,
                        name.Term,
                        name.Arm == 0 ? Maybe.None<string>() : name.Stage.ArmLabels[name.Arm],
                        value
                    )
                ),
        ];
        return reading.Estimate with
        {
            Main = [.. all.Where(coefficient => !coefficient.Option.HasValue)],
            Contrast = [.. all.Where(coefficient => coefficient.Option.HasValue)],
        };
    }

    /// <summary>Sizes the job from the first table that can be read. If none can, the fault is taken to be the model's.</summary>
    private JobSize Measure(Table[] tables)
    {
        if (
            tables.Select(Read).FirstOrDefault(reading => reading.Problem is not { Kind: ProblemKind.Model or ProblemKind.Usage })
            is not { } first
        )
        {
            return tables.Length == 0 ? default : throw new ProblemException(Read(tables[0]).Problem!);
        }

        int terms = first.Cohort is { } cohort ? EngineLimits.Coefficients(cohort.Model) : 0;
        return new JobSize(tables.Length, tables.Sum(table => (long)table.RowCount) / tables.Length, terms) { SendsData = true };
    }

    private Reading[] Prepare(Table[] tables)
    {
        var readings = new Reading[tables.Length];
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
            Parallel.For(0, tables.Length, options, index => readings[index] = Read(tables[index]));
        }
        catch (AggregateException exception)
        {
            ExceptionDispatchInfo.Throw(exception.InnerExceptions[0]);
        }

        return readings;
    }

    private Reading Read(Table table)
    {
        cancellation.ThrowIfCancellationRequested();
        List<Note> notes = [.. table.Notes];
        return Results.Catch(() => Cohort.Prepare(model, table, notes).For(method, notes)).Match(Accept, Refuse);

        Reading Accept(Cohort cohort) =>
            EngineLimits.WhyNot(cohort.Model, method) is { } reason
                ? throw ProblemException.Usage($"A batch cannot take this model, because {reason}. Fit each data set by itself.")
                : new Reading(
                    new ModelEstimate(FailureCause.None) { Patients = cohort.Sample.Patients, Notes = [.. notes.Distinct()] },
                    cohort,
                    null
                );

        Reading Refuse(Problem problem) =>
            new(
                new ModelEstimate(problem.Cause) { Notes = [.. notes.Distinct(), new Note(NoteLevel.Warning, problem.Message)] },
                null,
                problem
            );
    }

    private IEnumerable<ModelEstimate> Solve(IBackend backend, Reading[] readings)
    {
        Resamples fits = CohortBatch.Fit(
            backend,
            [.. readings.Select(reading => reading.Cohort).OfType<Cohort>()],
            method,
            cancellation
        );
        int lane = -1;
        foreach (Reading reading in readings)
        {
            yield return reading.Cohort is null ? reading.Estimate
            : fits.Causes[++lane] == FailureCause.None ? Name(reading, fits.Coefficients[lane])
            : reading.Estimate with { Status = fits.Causes[lane] };
        }
    }

    /// <summary>A table as a cohort, or the problem that it has.</summary>
    private sealed record Reading(ModelEstimate Estimate, Cohort? Cohort, Problem? Problem);
}
