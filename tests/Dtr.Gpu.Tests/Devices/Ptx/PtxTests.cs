using ILGPU;
using ILGPU.Runtime.Cuda;
using Xunit.Sdk;

namespace Dtr.Gpu.Tests;

public sealed class PtxTests
{
    private static readonly Kernel Square = Kernel.Record("Square", () => Flow.Pass("Only", () =>
        {
            var scratch = new Scratch(0);
            scratch[1] = (scratch[0] * scratch[0]) + 1;
        }));

    [Theory]
    [InlineData(5, 0, 6, 0)]
    [InlineData(8, 6, 7, 1)]
    [InlineData(9, 0, 8, 0)]
    public void Old_and_new_architectures_get_code_that_resolves(int major, int minor, int isaMajor, int isaMinor)
    {
        string ptx = Generate(new CudaArchitecture(major, minor), new CudaInstructionSet(isaMajor, isaMinor));

        Assert.Contains($".version {isaMajor}.{isaMinor}", ptx, StringComparison.Ordinal);
        Assert.Equal(["Kernel", "Only", "Run"], new PtxProgram(ptx, null).Functions.Select(name => name.Split('_')[0]).Order());
    }

    [Theory]
    [InlineData("call.uni Only", "call.uni Absent", "is not resolved")]
    [InlineData(".visible .func Only", ".extern .func Only", ".extern")]
    [InlineData("mul.rn.f64", "mul.f64", "is not known")]
    [InlineData("mul.rn.f64\t%fd", "mul.rn.f64\t%rd", "cannot take")]
    public void The_translator_refuses_faulty_code(string sound, string faulty, string message)
    {
        string ptx = Generate(CudaArchitecture.SM_70, CudaInstructionSet.ISA_70).Replace(sound, faulty, StringComparison.Ordinal);

        Assert.Contains(
            message,
            Assert.ThrowsAny<XunitException>(() => new PtxProgram(ptx, null)).Message,
            StringComparison.Ordinal
        );
    }

    private static string Generate(CudaArchitecture architecture, CudaInstructionSet instructions)
    {
        using Context context = DeviceCompiler.CreateContext();
        return PtxSession.Generate(context, Square, architecture, instructions);
    }
}
