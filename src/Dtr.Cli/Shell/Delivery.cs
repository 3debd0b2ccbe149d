using Dtr.IO;

namespace Dtr.Cli;

/// <summary>Writes a command's outputs, so that one that fails does not cost the others.</summary>
internal static class Delivery
{
    /// <summary>Tries every output in turn, and only then reports those that failed.</summary>
    public static void All(params IEnumerable<Action> outputs)
    {
        List<Exception> failures = [];
        foreach (Action write in outputs)
        {
            try
            {
                write();
            }
            catch (ClosedPipeException)
            {
                // The reader has had all that it wants.
            }
            catch (UndeliveredException several)
            {
                failures.AddRange(several.Failures);
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                failures.Add(failure);
            }
        }

        if (failures.Count > 0)
        {
            throw new UndeliveredException(failures);
        }
    }

    /// <summary>The output that writes a file, and does nothing where none was asked for.</summary>
    public static Action IfAsked(string? path, Action<string> write) => path is null ? () => { } : () => write(path);
}

internal sealed class UndeliveredException(IReadOnlyList<Exception> failures) : Exception(failures[0].Message, failures[0])
{
    public IReadOnlyList<Exception> Failures => failures;
}
