using System.Reflection.Emit;

namespace Dtr.Gpu.Tests;

public sealed class VectorInstructionsTests
{
    /// <summary>A processor runs only its own instructions, but a name that another's lack would show here.</summary>
    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(4, false)]
    [InlineData(4, true)]
    [InlineData(8, false)]
    [InlineData(8, true)]
    public void Every_instruction_set_has_the_methods_that_a_kernel_needs(int width, bool useX86)
    {
        Kernel kernel = Kernel.Record("Everything", () => Flow.Pass("Only", () =>
            {
                var scratch = new Scratch(0);
                (Real x, Real y) = LaneRandom.Of(0, scratch[0], 0).Uniforms(Integer.Min(Shared.Integer(2) / 2, 7), 1);
                Real mixed =
                    Real.Fma(-x, y, -Elementary.Pnorm(x)) + Odds.FromLog(Elementary.Power(x, y)).Residual(LaneRandom.Radius(y));
                Flow.When(mixed > 0, () => scratch.Tally(x, mixed));
            }));
        TypeBuilder type = KernelEmitter.DefineType(kernel);

        KernelEmitter.Emit(kernel, new VectorInstructions(width, useX86), type);

        Assert.NotNull(type.CreateType().GetMethod(KernelEmitter.EntryName));
    }
}
