using Dtr.Core;
using Dtr.Gpu;

namespace Dtr.Facade;

/// <summary>A scenario whose last stage has a squared term that its propensity model and its Q-function leave out.</summary>
/// <param name="Scenario">The built-in scenario.</param>
/// <param name="Propensity">The parameter that weighs the square in the log odds of treatment.</param>
/// <param name="Outcome">The parameter that weighs it in the outcome.</param>
/// <param name="Treatment">The last stage's treatment.</param>
/// <param name="PropensityTerms">The full logistic model. A term is a product of columns, and the square comes last.</param>
/// <param name="OutcomeTerms">The full linear model, written in the same way.</param>
internal sealed record Misspecification(
    string Scenario,
    string Propensity,
    string Outcome,
    string Treatment,
    string[][] PropensityTerms,
    string[][] OutcomeTerms
)
{
    /// <summary>A t-statistic has a spread near 1, so these give its mean to about 0.05.</summary>
    public const int DataSets = 400;

    public static Misspecification OneDecision { get; } =
        new(
            "one-decision",
            "phi12",
            "beta12",
            "A1",
            [
                [],
                ["S1"],
                ["S1", "S1"],
            ],
            [
                [],
                ["S1"],
                ["A1"],
                ["A1", "S1"],
                ["S1", "S1"],
            ]
        );

    public static Misspecification TwoDecisions { get; } =
        new(
            "two-decision",
            "phi25",
            "beta25",
            "A2",
            [
                [],
                ["S1"],
                ["A1"],
                ["S2"],
                ["A1", "S2"],
                ["S2", "S2"],
            ],
            [
                [],
                ["S1"],
                ["A1"],
                ["S1", "A1"],
                ["S2"],
                ["A2"],
                ["A2", "A1"],
                ["A2", "S2"],
                ["S2", "S2"],
            ]
        );

    /// <summary>For each propensity coefficient, the outcome coefficient whose t-statistic in the full model has the same mean.</summary>
    public ValueList<MisspecifiedPair> FindPairs(
        Scenario scenario,
        IEnumerable<double> propensities,
        long seed,
        EngineOptions engine,
        CancellationToken cancellation
    )
    {
        using var solver = new BatchSolver(engine with { Threads = 1 });
        return
        [
            .. propensities
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(Math.Clamp(engine.ThreadCount, 1, Environment.ProcessorCount))
                .WithCancellation(cancellation)
                .Select(propensity => FindPair(scenario, propensity, seed, solver, cancellation)),
        ];
    }

    private static RegressionInput Regression(Table data, string[][] terms, string response)
    {
        double[] design = new double[terms.Length * data.RowCount];
        Array.Fill(design, 1);
        for (int term = 0; term < terms.Length; term++)
        {
            foreach (double[] column in terms[term].Select(name => data.Find(name)!.Numbers))
            {
                for (int row = 0; row < column.Length; row++)
                {
                    design[(term * column.Length) + row] *= column[row];
                }
            }
        }

        return new RegressionInput(design, data.Find(response)!.Numbers);
    }

    private static (double Estimate, double Error)[] Squares(Result<RegressionBatch> batch) =>
        [
            .. batch
                .OrThrow()
                .Where(fit => fit.Status == FailureCause.None)
                .Select(fit => (fit.Coefficients[^1], fit.StandardErrors[^1])),
        ];

    // A term of the full linear model moves its own estimate and no residual, so data with its coefficient at zero serve for any value of it.
    private MisspecifiedPair FindPair(
        Scenario scenario,
        double propensity,
        long seed,
        BatchSolver solver,
        CancellationToken cancellation
    )
    {
        Table[] data = [.. Simulation.GenerateMany(scenario, DataSets, seed, [new Parameter(Propensity, propensity)])];
        var logistic = Squares(
            solver.Logistic(data.Select(table => Regression(table, PropensityTerms, Treatment)), null, cancellation)
        );
        var linear = Squares(
            solver.LeastSquares(data.Select(table => Regression(table, OutcomeTerms, scenario.Model.Outcome)), null, cancellation)
        );

        // Where the propensity model is right, there is nothing to match but noise.
        double statistic = logistic.Average(square => square.Estimate / square.Error);
        double outcome = propensity == 0 ? 0 : Math.Round(statistic / linear.Average(square => 1 / square.Error), 4);
        return new MisspecifiedPair(
            propensity,
            outcome,
            statistic,
            linear.Average(square => (square.Estimate + outcome) / square.Error)
        );
    }
}
