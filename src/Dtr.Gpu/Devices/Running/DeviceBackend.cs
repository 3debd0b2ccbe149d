namespace Dtr.Gpu;

/// <summary>Runs kernels on one CUDA or OpenCL device, one job at a time. Between jobs it holds compiled code and no buffer.</summary>
internal sealed class DeviceBackend(string name, Func<IDeviceSession> open) : IBackend
{
    // ILGPU frees what it has compiled only with its context.
    private const int MostKernels = 64;

    private static readonly TimeSpan CancellationDelay = TimeSpan.FromMilliseconds(50);

    private readonly Lock gate = new();
    private readonly Dictionary<Kernel, DeviceKernel> compiled = [];

    // Opened at once, so that an unusable device is known before any work starts.
    private IDeviceSession? session = open();
    private int running;
    private bool disposed;

    public string Name => name;

    public void Run(Job job, CancellationToken cancellation)
    {
        do
        {
            cancellation.ThrowIfCancellationRequested();
        } while (!gate.TryEnter(CancellationDelay));

        try
        {
            running++;
            ObjectDisposedException.ThrowIf(disposed, this);
            RunAlone(job, cancellation);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // A failed compilation poisons ILGPU's context, and a failed launch the driver's. The next job gets new ones.
            CloseSession();
            throw;
        }
        finally
        {
            running--;
            gate.Exit();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            CloseSession();
        }
    }

    private void RunAlone(Job job, CancellationToken cancellation)
    {
        if (job.Lanes == 0)
        {
            return;
        }

        // A job that was started from another's transfer must leave that one's session open.
        if (compiled.Count >= MostKernels && running == 1 && !compiled.ContainsKey(job.Kernel))
        {
            CloseSession();
        }

        session ??= open();
        if (!compiled.TryGetValue(job.Kernel, out DeviceKernel? kernel))
        {
            compiled[job.Kernel] = kernel = session.Compile(job.Kernel);
        }

        new DeviceRun(job, kernel, cancellation).Complete(session);
    }

    private void CloseSession()
    {
        compiled.Clear();
        session?.Dispose();
        session = null;
    }
}
