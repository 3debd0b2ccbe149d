using System.Diagnostics;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>One field of a recommendation's row. Its value is a number, a text, a list of texts, or null.</summary>
internal sealed record RecommendationField(string Name, Func<Recommendation, object?> Of);

/// <summary>The fields of a regime's recommendations: those that every regime has, and then any that its kind adds.</summary>
internal static class RecommendationFields
{
    private static readonly ValueList<string> None = [];

    private static readonly RecommendationField[] Common =
    [
        new("status", Status),
        new("stage", each => (double?)((each as Treat)?.Stage ?? (each as GiveDose)?.Stage ?? (each as Undetermined)?.Stage)),
        new("treatment", each => (each as Treat)?.Treatment ?? (each as GiveDose)?.Treatment),
        new("option", each => (each as Treat)?.Option),
        new("over", each => Advantage(each)?.Over),
        new("advantage", each => Advantage(each)?.Estimate.Value),
        new("se", each => Advantage(each)?.Estimate.StandardError.Or(double.NaN)),
        .. Ends("", each => Advantage(each)?.Estimate.Interval),
        new("outside_range", each => (each as Treat)?.OutsideRange ?? (each as GiveDose)?.OutsideRange ?? None),
        new("reason", each => (each as NoDecision)?.Reason ?? (each as Undetermined)?.Reason),
        new("few_similar", FewSimilar),
    ];

    private static readonly RecommendationField[] Doses =
    [
        new("dose", each => (each as GiveDose)?.Dose),
        .. Ends("dose_", each => (each as GiveDose)?.Interval),
        new("dose_limit", each => each is GiveDose { BendsWrongWay: true } ? "no_peak"
            : each is GiveDose { IsAtEnd: true } ? "end_of_range"
            : null),
    ];

    /// <param name="regime">The regime; null for the common fields alone.</param>
    public static RecommendationField[] Of(RegimeDefinition? regime) =>
        regime is null
            ? Common
            :
            [
                .. Common,
                .. regime.OptionLabels is { Codes.Count: > 0 } labels ? Labels(labels) : [],
                .. regime.HasDoses ? Doses : [],
                .. regime.IsInLogTime ? TimeRatios(regime.Goal) : [],
            ];

    private static RecommendationField[] Labels(Codebook labels) =>
        [
            new("option_label", each => each is Treat treat ? labels.LabelOf(treat.Treatment, treat.Option) : null),
            new("over_label", each =>
                each is Treat treat && Advantage(treat) is { } gain ? labels.LabelOf(treat.Treatment, gain.Over) : null
            ),
        ];

    private static RecommendationField[] TimeRatios(Goal goal)
    {
        return [new("time_ratio", each => Ratio(each)?.Value), .. Ends("time_ratio_", each => Ratio(each)?.Interval)];

        Estimate? Ratio(Recommendation each) => Advantage(each)?.Estimate.Exponentiated(goal.Direction());
    }

    private static RecommendationField[] Ends(string prefix, Func<Recommendation, Maybe<Interval>?> interval) =>
        [
            new($"{prefix}lower", each => interval(each)?.Select(ends => ends.Lower).Or(double.NaN)),
            new($"{prefix}upper", each => interval(each)?.Select(ends => ends.Upper).Or(double.NaN)),
        ];

    private static string Status(Recommendation recommendation) =>
        recommendation switch
        {
            Treat or GiveDose => "treat",
            NoDecision => "no_decision",
            Undetermined => "undetermined",
            _ => throw new UnreachableException(),
        };

    private static ValueList<string> FewSimilar(Recommendation recommendation) =>
        recommendation switch
        {
            Treat treat => treat.FewSimilar,
            GiveDose { FewSimilar: true } dosed => [Numerals.Rounded(dosed.Dose)],
            _ => None,
        };

    private static Advantage? Advantage(Recommendation recommendation) =>
        recommendation is Treat { Advantage: { HasValue: true } advantage } ? advantage.Value : null;
}
