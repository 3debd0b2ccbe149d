using Dtr.Core;
using Dtr.Facade;
using Dtr.Gpu;

namespace Dtr.Cli;

/// <summary>
/// Most of a small job's time goes on the runtime loading types. A toy job on a spare core loads them while the main thread is
/// still reading arguments and files. Its result is thrown away.
/// </summary>
internal static class Rehearsal
{
    private const int Patients = 40;

    /// <summary>Nobody need wait for the task: if it fails, the real job meets the same failure and reports it.</summary>
    public static Task? StartFor(string[] words, int cores)
    {
        Action? job = words.FirstOrDefault() switch
        {
            "fit" or "evaluate" => Fit,
            "simulate" => Simulate,
            _ => null,
        };

        // Someone who counts their threads gets no extra one.
        bool hasSpareCore = cores > 1 && !words.Any(word => word.StartsWith("--threads", StringComparison.Ordinal));
        return job is not null && hasSpareCore ? Task.Factory.StartNew(job, TaskCreationOptions.LongRunning) : null;
    }

    private static void Fit()
    {
        Table patients = PatientData.FromColumns(
            Numbers("X", row => Math.Sin(row)),
            Numbers("A", row => row % 2),
            Numbers("Y", row => Math.Cos(row))
        );
        Estimation.Fit(ToyModel(), patients, new FitOptions { Method = Method.ALearning }).ToText();
    }

    private static void Simulate()
    {
        var scenario = new Scenario(ToyModel(), Patients, "X ~ normal(0, 1); A ~ bernoulli(expit(X)); Y ~ normal(A*X, 1)")
        {
            Truth =
            [
                ["0", "1"],
            ],
        };
        var oneCore = new EngineOptions { Backend = Backend.Cpu, Threads = 1 };
        Simulation.Run(scenario, new StudyOptions { Replicates = 2 }, oneCore).ToText();
    }

    private static Model ToyModel() =>
        new(
            "Y",
            [
                new Stage("A")
                {
                    Main = "~ X",
                    Contrast = "~ X",
                    Propensity = Propensity.Estimated("~ X"),
                },
            ]
        );

    private static Column Numbers(string name, Func<int, double> value) => Column.OfNumbers(name, Vectors.Of(Patients, value));
}
