using Dtr.Core;
using Dtr.IO;

namespace Dtr.Cli;

/// <summary>Streams a study's estimates to a file while it runs. A reader that leaves stops the study; a full disk does not.</summary>
internal sealed class EstimatesOutput(string? path, StudyPlan plan, Terminal terminal)
{
    private ProblemException? failure;

    /// <summary>Runs a study, which hands each replicate to the action that it is given.</summary>
    public PartialStudy Around(Func<Action<ReplicateResult>?, CancellationToken, PartialStudy> run, CancellationToken cancellation)
    {
        if (path is null)
        {
            return run(null, cancellation);
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        PartialStudy? done = null;
        IOException? unwritten = null;
        try
        {
            OutputFile.WriteText(path, writer =>
            {
                var csv = new EstimatesCsv(plan, writer);
                done = run(result => unwritten ??= TryWrite(csv, result, stop), stop.Token);
                if (unwritten is not null)
                {
                    throw unwritten;
                }
            });
        }
        catch (ProblemException problem) when (done is not null)
        {
            failure = problem;
        }
        catch (Exception) when (stop.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw new ReaderLeftException();
        }

        cancellation.ThrowIfCancellationRequested();
        return done ?? throw new ReaderLeftException();
    }

    /// <summary>Fails if the file could not be written. The study's other outputs come first.</summary>
    public void Confirm()
    {
        if (failure is not null)
        {
            throw failure;
        }
    }

    private IOException? TryWrite(EstimatesCsv csv, ReplicateResult result, CancellationTokenSource stop)
    {
        try
        {
            csv.Write(result);
            return null;
        }
        catch (IOException exception)
        {
            if (exception.HResult == ClosedPipeException.BrokenPipe)
            {
                stop.Cancel();
            }
            else
            {
                terminal.Tell([Note.Warning($"'{path}' cannot be written. The study goes on, for its other outputs.")]);
            }

            return exception;
        }
    }
}

/// <summary>A study was stopped before its end, since nobody reads its estimates any more.</summary>
internal sealed class ReaderLeftException() : Exception("Stopped, since the pipe for --estimates was closed. The study has no result.");
