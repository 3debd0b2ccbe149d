using Dtr.Core;
using static Dtr.Gpu.PatientProgram;

namespace Dtr.Gpu;

/// <summary>Records generator steps as Core's <see cref="PatientGenerator"/> runs them.</summary>
internal sealed class Generator(ExpressionCompiler expressions, Draws draws, Purpose purpose, int clusterSize = 1)
{
    private readonly Dictionary<uint, Factor> streams = [];

    /// <summary>What fills a tile with the draws that the recorded steps have used.</summary>
    public List<Action<Integer[]>> Fills { get; } = [];

    public static int Length(GeneratorStep step) =>
        step.Arguments.Sum(Length) + (step.Distribution == Distribution.Computed ? 0 : 2);

    public static int Length(Expression expression) =>
        expression switch
        {
            Apply { Operation: Operation.Log or Operation.Exp or Operation.Expit or Operation.Sin or Operation.Cos } apply => 12
                + Length(apply.Arguments[0]),
            Apply { Operation: Operation.Pnorm or Operation.Power, Arguments: not [_, Literal { Value.Number: 2 or 3 }] } apply =>
                50 + apply.Arguments.Sum(Length),
            Apply apply => 1 + apply.Arguments.Sum(Length),
            _ => 0,
        };

    /// <summary>Says what later expressions may assume of a step's variable, which a regime may set to one of <paramref name="options"/>.</summary>
    public void Declare(GeneratorStep step, IEnumerable<Cell>? options = null)
    {
        double[]? values = step.Distribution switch
        {
            Distribution.Computed => expressions.TraitsOf(step.Arguments[0]).Values,
            Distribution.Categorical => [.. step.Categories.Select(expressions.Code)],
            Distribution.Bernoulli => Traits.Binary,
            _ => null,
        };

        // A value that is not finite fails the replicate, so a step that cannot be missing is regular from then on.
        values = values is null ? null : [.. values, .. options?.Select(expressions.Code) ?? []];
        expressions.Declare(step.Variable.Name, new Traits(IsRegular: !step.MayBeMissing, values));
    }

    /// <summary>The step's value, and whether it makes the replicate invalid.</summary>
    public (Real Value, Mask IsInvalid) Run(GeneratorStep step, Patient patient)
    {
        if (step.Distribution == Distribution.ClusterNumber)
        {
            return ((patient.Row.Index / clusterSize).Real + 1, false);
        }

        bool isLogistic =
            step is { Distribution: Distribution.Bernoulli, Arguments: [Apply { Operation: Operation.Expit }] }
            && expressions.FixedValue(step.Arguments[0]) is null;
        ValueList<Expression> arguments = isLogistic ? ((Apply)step.Arguments[0]).Arguments : step.Arguments;
        var given = new Real[arguments.Count];
        (Mask missing, bool isRegular) = (false, step.Distribution is not (Distribution.Lognormal or Distribution.Exponential));
        for (int i = 0; i < given.Length; i++)
        {
            Operand argument = expressions.Read(arguments[i], patient.Get);
            (given[i], missing, isRegular) = (
                argument.Value,
                missing | argument.IsMissing,
                isRegular && argument.IsFinite.IsAlways
            );
        }

        Real value =
            step.Distribution == Distribution.Computed ? given[0]
            : isLogistic ? Real.Select(missing, double.NaN, Odds.FromLog(given[0]).Happens(Draw(step, patient)).Indicator)
            : Real.Select(missing, double.NaN, Transform(step, given, patient));
        Mask unusable =
            isRegular ? false
            : step.MayBeMissing ? Real.Abs(value).EqualTo(double.PositiveInfinity)
            : !value.IsFinite;
        return (value, unusable | (isLogistic ? false : !missing & IsOutOfRange(step, given)));
    }

    /// <summary>Judges arguments that depend only on parameters here and now, so that valid ones cost nothing.</summary>
    private Mask IsOutOfRange(GeneratorStep step, Real[] computed)
    {
        // Any mean is in range.
        int first = step.Distribution is Distribution.Normal or Distribution.Lognormal ? 1 : 0;
        Real[] given = [.. computed];
        for (int i = first; i < given.Length; i++)
        {
            if (expressions.FixedValue(step.Arguments[i]) is not { } known)
            {
                return IsOutOfRange(step.Distribution, computed);
            }

            given[i] = known;
        }

        return IsOutOfRange(step.Distribution, given);
    }

    private static Mask IsOutOfRange(Distribution distribution, Real[] given) =>
        distribution switch
        {
            Distribution.Normal or Distribution.Lognormal => given[1] < 0,
            Distribution.Bernoulli => (given[0] < 0) | (given[0] > 1),
            Distribution.Uniform => given[0] > given[1],
            Distribution.Exponential => given[0] <= 0,
            Distribution.Categorical => given.Aggregate(Total(given).EqualTo(0) | !Total(given).IsFinite, (any, weight) =>
                any | (weight < 0)
            ),
            _ => false,
        };

    private static Real Total(Real[] weights) => weights.Aggregate((a, b) => a + b);

    private Real Transform(GeneratorStep step, Real[] given, Patient patient)
    {
        Real draw = Draw(step, patient);
        return step.Distribution switch
        {
            Distribution.Normal => given[0] + (given[1] * draw),
            Distribution.Bernoulli => (draw < given[0]).Indicator,
            Distribution.Uniform => given[0] + ((given[1] - given[0]) * draw),
            Distribution.Exponential => Elementary.LogOfPositive(draw, -1) / given[0],
            Distribution.Lognormal => Elementary.Exp(given[0] + (given[1] * draw)),
            _ => Category(step, given, draw),
        };
    }

    private Real Category(GeneratorStep step, Real[] weights, Real uniform)
    {
        Real target = uniform * Total(weights);
        Real value = expressions.Code(step.Categories[0]);
        Real sum = 0;
        for (int category = 1; category < weights.Length; category++)
        {
            sum += weights[category - 1];
            value = Real.Select(sum <= target, expressions.Code(step.Categories[category]), value);
        }

        return value;
    }

    private Real Draw(GeneratorStep step, Patient patient)
    {
        if (!streams.TryGetValue(step.Stream, out Factor? tile))
        {
            bool isNormal = step.Distribution is Distribution.Normal or Distribution.Lognormal;
            streams[step.Stream] = tile = step.IsPerCluster && clusterSize > 1
                ? draws.ClusterTile(purpose, step.Stream, isNormal, clusterSize, Fills)
                : draws.Tile(purpose, step.Stream, isNormal, Fills);
        }

        return patient.Row[tile];
    }
}
