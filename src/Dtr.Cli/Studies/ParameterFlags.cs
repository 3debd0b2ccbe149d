using System.CommandLine;
using System.Globalization;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>Reads <c>--set</c> and <c>--sweep</c>, each of which may be given many times.</summary>
internal static class ParameterFlags
{
    public static Option<string[]> Set() =>
        Repeated("--set", "NAME=X", "Give one of the scenario's parameters, or n, another value. Repeatable.");

    public static Option<string[]> Sweep() =>
        Repeated(
            "--sweep",
            "NAME=FROM:TO:STEP",
            "Run a cell for each value of a parameter or n; or list them, as NAME=1,2,5. Repeat it for a grid. Join with / to move several together."
        );

    public static Option<string[]> Repeated(string name, string placeholder, string description) =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
        };

    public static ValueList<Parameter> ReadSettings(ParseResult arguments, Option<string[]> flag) =>
        [.. (arguments.GetValue(flag) ?? []).Select(text => ProblemException.At($"{flag.Name} {text}", () => ParseSetting(text)))];

    public static ValueList<Sweep> ReadSweeps(ParseResult arguments, Option<string[]> flag) =>
        [.. (arguments.GetValue(flag) ?? []).Select(text => ProblemException.At($"--sweep {text}", () => ParseAxis(text)))];

    private static Parameter ParseSetting(string text)
    {
        (string name, string value) = Split(text, "NAME=X, such as n=500");
        return new Parameter(name, Flag.ParseNumber(value));
    }

    private static Sweep ParseAxis(string text) => Core.Sweep.Paired(text.Split('/').Select(ParseSweep));

    private static Sweep ParseSweep(string text)
    {
        (string name, string values) = Split(text, "NAME=FROM:TO:STEP or NAME=X,Y,Z, such as n=100:500:100");
        return Core.Sweep.Over(name, values.Split(',').SelectMany(ParseValues));
    }

    private static (string Name, string Value) Split(string text, string form) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } value]
            ? (name, value)
            : throw ProblemException.Usage($"write it as {form}.");

    private static IEnumerable<double> ParseValues(string text) =>
        text.Split(':') switch
        {
            [var single] => [Flag.ParseNumber(single)],
            [var from, var to, var step] => Steps(ParseDecimal(from), ParseDecimal(to), ParseDecimal(step)),
            _ => throw ProblemException.Usage($"'{text}' is not a range. Write FROM:TO:STEP, such as -1:1:0.25."),
        };

    // In decimal arithmetic, so that 0:0.3:0.1 ends on the very number that --set reads from 0.3.
    private static IEnumerable<double> Steps(decimal from, decimal to, decimal step)
    {
        if (step == 0 || Math.Sign(to - from) == -Math.Sign(step))
        {
            throw ProblemException.Usage("that step never gets from FROM to TO. Check its sign.");
        }

        if (Math.Abs(to - from) / SweepGrid.MostCells >= Math.Abs(step))
        {
            throw ProblemException.Usage(
                $"that makes more than {Numerals.Count(SweepGrid.MostCells, "cell")}. Take a larger step."
            );
        }

        return Enumerable
            .Range(0, (int)((to - from) / step) + 1)
            .Select(i => double.Parse((from + (i * step)).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
    }

    private static decimal ParseDecimal(string text) =>
        Math.Abs(Flag.ParseNumber(text)) is 0 or (> 1e-20 and < 1e20)
            ? decimal.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)
            : throw ProblemException.Usage($"{text} is too large or too small for a range. List the values instead.");
}
