using System.Runtime.CompilerServices;
using Dtr.Core;
using Dtr.Trees;

namespace Dtr.Cli;

/// <summary>The learner that the command line gives a model's flexible parts.</summary>
internal static class Learners
{
    public static Maybe<IRegressionLearner> For(Model model) =>
        model.Stages.Any(stage => stage.Flexible != FlexibleParts.None) ? Trees() : default;

    // A method of its own, so that ML.NET is loaded only for a model that needs it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Maybe<IRegressionLearner> Trees()
    {
        FastTreeLibrary.Require();
        return new BoostedTrees();
    }
}
