using System.CommandLine;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>The flags that say how intervals are made.</summary>
internal sealed class IntervalFlags
{
    private static readonly IntervalOptions Defaults = new();

    private readonly Option<IntervalKind> kind = Flag.Choice(
        "--ci",
        "The kind of confidence interval.",
        Defaults.Kind,
        ("sandwich", IntervalKind.Sandwich),
        ("bootstrap", IntervalKind.Bootstrap),
        ("m-out-of-n", IntervalKind.MOutOfN)
    );

    private readonly Option<double> level = Level();

    private readonly Option<int> resamples = Flag.Whole(
        "--resamples",
        "B",
        "Bootstrap resamples. Default: 1000.",
        Defaults.Resamples,
        2,
        Limits.Resamples
    );

    private readonly Option<Maybe<double>> alpha = Flag.Parsed(
        "--alpha",
        "X|auto",
        "How fast m-out-of-n shrinks its resamples; auto chooses by double bootstrap. Default: 0.1.",
        Defaults.Alpha,
        ParseAlpha
    );

    private readonly Option<bool> smallSample = SmallSample();

    /// <summary>Adds the flags to a command.</summary>
    public IntervalFlags(Command command)
    {
        foreach (Option option in (Option[])[kind, level, resamples, alpha, smallSample])
        {
            command.Add(option);
        }
    }

    public static Option<double> Level() =>
        Flag.Parsed("--level", "P", "The confidence level. Default: 0.95.", Defaults.Level, ParseLevel);

    public static Option<bool> SmallSample() =>
        Flag.Switch(
            "--small-sample",
            "Inflate the sandwich by each patient's or cluster's leverage, as HC3 does. Clusters also get t intervals."
        );

    /// <summary>Whether any of the flags was typed.</summary>
    public bool AreGiven(ParseResult arguments) => arguments.Has(kind) || arguments.Has(level) || arguments.Has(smallSample);

    public IntervalOptions Read(ParseResult arguments)
    {
        IntervalKind chosen = arguments.Get(kind);
        if (arguments.Has(resamples) && chosen == IntervalKind.Sandwich)
        {
            throw ProblemException.Usage("--resamples needs --ci bootstrap or --ci m-out-of-n.");
        }

        if (arguments.Has(alpha) && chosen != IntervalKind.MOutOfN)
        {
            throw ProblemException.Usage("--alpha tunes --ci m-out-of-n. For the confidence level, use --level.");
        }

        return new IntervalOptions
        {
            Kind = chosen,
            Level = arguments.Get(level),
            Resamples = arguments.Get(resamples),
            Alpha = arguments.Get(alpha),
            SmallSample = arguments.Get(smallSample),
        };
    }

    private static double ParseLevel(string text) =>
        Flag.ParseNumber(text) is > 0 and < 1 and var level
            ? level
            : throw ProblemException.Usage($"{text} is not between 0 and 1, as 0.95 is.");

    private static Maybe<double> ParseAlpha(string text)
    {
        if (text.Equals("auto", StringComparison.OrdinalIgnoreCase))
        {
            return default;
        }

        return Flag.ParseNumber(text) is > 0 and <= 1 and var alpha
            ? alpha
            : throw ProblemException.Usage("give a number above 0 and up to 1, or auto.");
    }
}
