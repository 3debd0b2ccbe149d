namespace Dtr.Gpu.Tests;

public sealed class EliminationTests
{
    [Fact]
    public void A_vanishing_pivot_is_repaired_and_a_singular_matrix_is_not()
    {
        // Each matrix has its right-hand side beside it. Those that have a solution have (1, 2, 3).
        double[][] results = Solve(
            [2, 1, 0, 4, 1, 3, 1, 10, 0, -1, 2, 4],
            [0, 1, 0, 2, 1, 0, 0, 1, 0, 0, 1, 3],
            [1, 1, 0, 3, 1, 1, 1, 6, 0, -1, 1, 1],
            [1, 2, 3, 1, 2, 4, 6, 1, 0, 1, 1, 1],
            [1, 1, 0, 3, 1, 1 + 1e-8, 0, 3 + 2e-8, 0, 0, 1, 3]
        );

        Assert.All(results[..3], result => Assert.Equal([1, 2, 3, 0, 0], result, (a, b) => Math.Abs(a - b) < 1e-14));
        Assert.Equal([1, 1], results[3][3..]);
        Assert.Equal([0, 1], results[4][3..]);
    }

    /// <summary>The solution, then whether it is singular and whether it is imprecise.</summary>
    private static double[][] Solve(params double[][] systems)
    {
        Kernel kernel = Kernel.Record("Elimination", () =>
        {
            var space = new Workspace(new Tuning(16, 1), inputs: 12);
            Scratch outputs = space.Reserve(5);
            var elimination = new Elimination(space);
            space.Pass("Solve", () =>
            {
                Equations equations = elimination.Reserve(3);
                Flow.For(12, slot => equations.Slots[slot] = new Scratch(0)[slot]);
                Flow.For(3, i => equations.Scales[i] = 1);
                elimination.Solve(equations, unsymmetric: 0);
                Flow.For(3, i => outputs[i] = equations.Right[i, 0]);
                (outputs[3], outputs[4]) = (equations.IsSingular.Indicator, equations.IsImprecise.Indicator);
            });
        });

        return Lanes.Run(new CpuBackend(), kernel, systems, 5, 32);
    }
}
