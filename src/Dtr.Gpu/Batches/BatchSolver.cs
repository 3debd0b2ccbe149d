using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>
/// Fits thousands of small data sets at once, each in a lane of a CPU vector or a GPU. One that cannot be fitted gets a status, and does not
/// affect the others. Keep a solver for repeated calls, since it keeps its device open and its kernels compiled. It is thread-safe.
/// </summary>
public sealed class BatchSolver : IDisposable
{
    private readonly EngineOptions options;
    private readonly Lock gate = new();
    private IBackend? device;
    private bool disposed;

    /// <summary>A solver that chooses its back end for each call.</summary>
    public BatchSolver()
        : this(new EngineOptions()) { }

    /// <summary>A solver on the given back end. One that cannot be used is reported by the first call.</summary>
    public BatchSolver(EngineOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        this.options = options;
    }

    /// <summary>Ordinary or weighted least squares of each data set. They must have the same number of columns, and may differ in rows.</summary>
    /// <param name="dataSets">The data sets.</param>
    /// <param name="progress">Told the share done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Result<RegressionBatch> LeastSquares(
        IEnumerable<RegressionInput> dataSets,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Regress(dataSets, logistic: false, progress, cancellationToken);

    /// <summary>Logistic regression of each data set. A response is 0 or 1, or a share of successes with the trials as its weight.</summary>
    /// <inheritdoc cref="LeastSquares" path="/param" />
    public Result<RegressionBatch> Logistic(
        IEnumerable<RegressionInput> dataSets,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Regress(dataSets, logistic: true, progress, cancellationToken);

    /// <summary>Fits one model to each table, by Q-learning, A-learning or dWOLS with linear working models.</summary>
    /// <param name="method">The estimator.</param>
    /// <param name="model">The model. Give a stage its options if some table may lack one, so that every contrast has one reference.</param>
    /// <param name="dataSets">The tables, which may differ in size.</param>
    /// <param name="progress">Told the share done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Result<ModelBatch> Fit(
        Method method,
        Model model,
        IEnumerable<Table> dataSets,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(dataSets);
        return Results.Catch(() =>
            new ModelFits(model, method, options.ThreadCount, cancellationToken).Solve([.. dataSets], Open, progress)
        );
    }

    /// <summary>Closes the device, if one was opened.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            device?.Dispose();
        }
    }

    private Result<RegressionBatch> Regress(
        IEnumerable<RegressionInput> dataSets,
        bool logistic,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(dataSets);
        return Results.Catch(() =>
        {
            var regressions = new Regressions(dataSets, logistic);
            return regressions.Solve(Open(regressions.Size), progress, cancellation);
        });
    }

    private IBackend Open(JobSize size)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);

            // The same options always lead to the same device.
            return BackendChoice.Open(options, size, Drivers.Survey, chosen => device ??= BackendChoice.OpenDevice(chosen));
        }
    }
}
