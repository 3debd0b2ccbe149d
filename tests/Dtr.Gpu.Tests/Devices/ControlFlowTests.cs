namespace Dtr.Gpu.Tests;

/// <summary>Random nests of loops, conditions and assignments, where ILGPU's handling of variables could go wrong. The CPU is the judge.</summary>
public sealed class ControlFlowTests
{
    private const int Variables = 4;

    [SkippableFact]
    public void Random_programs_agree_on_opencl() => AssertAgree(TestDevices.OpenCL, seed: 1, programs: 60);

    [Fact]
    public void Random_programs_agree_in_ptx() => AssertAgree(TestDevices.Ptx, seed: 2, programs: 400);

    private static void AssertAgree(IBackend backend, int seed, int programs)
    {
        var random = new Random(seed);
        Kernel kernel = Kernel.Record("Nests", () =>
        {
            foreach (int program in Enumerable.Range(0, programs))
            {
                Flow.Pass("Nest", () => RecordProgram(random, new Scratch(Variables * (program + 1))));
            }
        });

        double[][] inputs =
        [
            .. Enumerable.Range(0, 24).Select(_ => Enumerable.Range(0, Variables).Select(_ => random.NextDouble()).ToArray()),
        ];
        double[][] results = Lanes.Run(backend, kernel, inputs, Variables * programs, 0, 0, 1, 2, 3);

        Assert.True(results[0].Distinct().Count() > programs / 3);
    }

    private static void RecordProgram(Random random, Scratch output)
    {
        Variable[] variables = [.. Enumerable.Range(0, Variables).Select(i => new Variable(new Scratch(0)[i]))];
        RecordBlock(random, variables, active: true, depth: 0);
        for (int i = 0; i < Variables; i++)
        {
            output[i] = variables[i].Value;
        }
    }

    // A lane that is not active may be taken through a block by its neighbours, so each assignment is masked by that.
    private static void RecordBlock(Random random, Variable[] variables, Mask active, int depth)
    {
        for (int statements = random.Next(depth == 0 ? 2 : 0, 4); statements > 0; statements--)
        {
            (Variable a, Variable b) = (variables[random.Next(Variables)], variables[random.Next(Variables)]);
            switch (random.Next(depth < 3 ? 7 : 3))
            {
                case 0:
                    a.Value = Real.Select(
                        active,
                        random.Next(3) switch
                        {
                            0 => 0.25,
                            1 => Shared.Real(1),
                            _ => b.Value,
                        },
                        a.Value
                    );
                    break;
                case 1:
                    (a.Value, b.Value) = (Real.Select(active, b.Value, a.Value), Real.Select(active, a.Value, b.Value));
                    break;
                case 2:
                    a.Value = Real.Select(active, Real.Fma(b.Value, -0.7, (a.Value * 0.4) + random.NextDouble()), a.Value);
                    break;
                case 3 or 4:
                    Flow.For(Shared.Integer(random.Next(4)), _ => RecordBlock(random, variables, active, depth + 1));
                    break;
                case 5:
                    Mask needed = active & (a.Value < 0.5);
                    Flow.When(needed, () => RecordBlock(random, variables, needed, depth + 1));
                    break;
                default:
                    var turns = new Variable(Shared.Real(random.Next(4)));
                    Flow.While(() =>
                    {
                        RecordBlock(random, variables, active, depth + 1);
                        return (turns.Value -= 1) > 0;
                    });
                    break;
            }
        }
    }
}
