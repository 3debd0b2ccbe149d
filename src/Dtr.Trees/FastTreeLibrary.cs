using System.Runtime.InteropServices;
using Dtr.Core;
using Microsoft.ML.Trainers.FastTree;

namespace Dtr.Trees;

/// <summary>The native library in which FastTree sums its histograms on x64 and x86. On other processors it sums them itself.</summary>
internal static class FastTreeLibrary
{
    private const string Name = "FastTreeNative";

    private static string FileName =>
        OperatingSystem.IsWindows() ? $"{Name}.dll"
        : OperatingSystem.IsMacOS() ? $"lib{Name}.dylib"
        : $"lib{Name}.so";

    /// <summary>Asked before the work starts, since a simulation would count the problem as one replicate's failure.</summary>
    public static void Require()
    {
        bool isNeeded = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86;
        if (isNeeded && !NativeLibrary.TryLoad(Name, typeof(FastTreeRegressionTrainer).Assembly, null, out _))
        {
            throw ProblemException.Environment(
                $"The model's flexible parts are boosted trees, which need {FileName}, and it did not load. "
                    + $"It comes with dtr, and must stay in the same folder: '{AppContext.BaseDirectory}'. "
                    + "Put it back, or install dtr again. Or take 'flexible' out of the model, and use splines such as ns(x, 4)."
            );
        }
    }
}
