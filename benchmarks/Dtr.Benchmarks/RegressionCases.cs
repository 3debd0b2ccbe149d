using BenchmarkDotNet.Attributes;
using Dtr.Core;
using Dtr.Gpu;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Dtr.Benchmarks;

/// <summary>10,000 regressions of 200 rows by 8 columns on one core, from the caller's arrays to each one's coefficients.</summary>
[MemoryDiagnoser]
public class RegressionCases
{
    private const int DataSets = 10_000;
    private const int Rows = 200;
    private const int Terms = 8;

    private static readonly BatchSolver Solver = new(new EngineOptions { Backend = Backend.Cpu, Threads = 1 });

    private double[][] designs = [];
    private double[][] responses = [];

    /// <summary>The mean of the first covariate, whose SD is 1. A timestamp's costs the batch a second round of conditioning.</summary>
    [Params(0, 1.7e9)]
    public double CovariateMean { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Control.UseSingleThread();
        var normal = new Normal(new Random(1));
        designs = [.. Enumerable.Range(0, DataSets).Select(_ => Generate.Map(new double[Rows * Terms], _ => normal.Sample()))];
        responses = [.. designs.Select(design => Generate.Map(design[Rows..(2 * Rows)], x => x + normal.Sample()))];
        foreach (double[] design in designs)
        {
            for (int row = 0; row < Rows; row++)
            {
                (design[row], design[Rows + row]) = (1, design[Rows + row] + CovariateMean);
            }
        }
    }

    [Benchmark(Baseline = true)]
    public double Batched() =>
        Solver
            .LeastSquares(designs.Zip(responses, (design, response) => new RegressionInput(design, response)))
            .Unwrap()
            .Sum(estimate => estimate.Coefficients[1]);

    [Benchmark]
    public double LoopOverThinQr() =>
        designs
            .Zip(responses, (design, response) =>
                Matrix<double>.Build.Dense(Rows, Terms, design).QR(QRMethod.Thin).Solve(Vector<double>.Build.Dense(response))
            )
            .Sum(coefficients => coefficients[1]);
}
