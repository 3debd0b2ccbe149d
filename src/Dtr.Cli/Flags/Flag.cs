using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Dtr.Core;

namespace Dtr.Cli;

/// <summary>Makes flags whose values read the same in every locale, and whose errors say what is allowed.</summary>
internal static class Flag
{
    private static IEnumerable<string> MethodKeys => Core.Methods.All.Select(method => method.Key);

    public static Option<bool> Json() => Switch("--json", "Print one JSON document on standard output.");

    public static Option<long> Seed() =>
        Parsed("--seed", "S", "Fixes every random draw. Default: 1.", 1, text => ParseWhole(text, long.MinValue, long.MaxValue));

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    /// <summary>A flag for a path or other text; null when it is not given.</summary>
    public static Option<string?> Text(string name, string placeholder, string description) =>
        Parsed<string?>(name, placeholder, description, null, text =>
            text.Length > 0 ? text : throw ProblemException.Usage("it is empty.")
        );

    /// <summary>A flag that may be given any number of times, with one value each.</summary>
    public static Option<string[]> Repeated(string name, string placeholder, string description) =>
        new ValueOption<string[]>(name, [])
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.OneOrMore,
        };

    public static Option<T> Required<T>(this Option<T> option)
    {
        option.Required = true;
        return option;
    }

    public static Option<int> Whole(
        string name,
        string placeholder,
        string description,
        int fallback,
        int least,
        int most = int.MaxValue
    ) => Parsed(name, placeholder, description, fallback, text => (int)ParseWhole(text, least, most));

    /// <summary>A flag for one of a few words, in any letter case.</summary>
    public static Option<T> Choice<T>(string name, string description, T fallback, params (string Word, T Value)[] choices) =>
        Parsed(name, string.Join('|', choices.Select(choice => choice.Word)), description, fallback, text =>
            Choose(text, choices)
        );

    /// <summary>A flag for methods separated by commas, such as <c>q,a</c>.</summary>
    public static Option<Method[]> Methods(string name, string description, params Method[] fallback) =>
        Parsed(name, string.Join(',', MethodKeys), description, fallback, ParseMethods);

    /// <summary>A flag with one value. <paramref name="parse"/> refuses it by throwing a problem, whose message follows the flag's name.</summary>
    public static Option<T> Parsed<T>(string name, string placeholder, string description, T fallback, Func<string, T> parse) =>
        new ValueOption<T>(name, fallback)
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => ParseOrReport(name, result, fallback, parse),
        };

    /// <summary>The flag's value, or its fallback when it was not given.</summary>
    public static T Get<T>(this ParseResult arguments, Option<T> option) =>
        option is ValueOption<T> valued && !arguments.Has(option) ? valued.Fallback : arguments.GetValue(option)!;

    /// <summary>Whether the user typed the flag.</summary>
    public static bool Has(this ParseResult arguments, Option option) => arguments.GetResult(option) is { Implicit: false };

    /// <summary>Reads 10000, 10_000 and 1e4 alike.</summary>
    public static long ParseWhole(string text, long least, long most)
    {
        const NumberStyles style = NumberStyles.Integer | NumberStyles.AllowExponent | NumberStyles.AllowDecimalPoint;
        bool grouped = text.Contains('.', StringComparison.Ordinal) && !text.Contains('e', StringComparison.OrdinalIgnoreCase);
        if (
            grouped
            || !long.TryParse(
                text.Replace("_", "", StringComparison.Ordinal),
                style,
                CultureInfo.InvariantCulture,
                out long number
            )
        )
        {
            throw ProblemException.Usage($"'{text}' is not a whole number such as 10000.");
        }

        return number >= least && number <= most
            ? number
            : throw ProblemException.Usage(FormattableString.Invariant($"{text} is out of range; give {least} to {most}."));
    }

    public static double ParseNumber(string text) =>
        Numerals.TryParse(text, out double number)
            ? number
            : throw ProblemException.Usage($"'{text}' is not a number such as 0.5.");

    private static T ParseOrReport<T>(string name, ArgumentResult result, T fallback, Func<string, T> parse)
    {
        try
        {
            string text = result.Tokens[0].Value;
            return text.StartsWith("--", StringComparison.Ordinal)
                ? throw ProblemException.Usage($"a value is needed before {text}.")
                : parse(text);
        }
        catch (ProblemException exception)
        {
            result.AddError($"{name}: {exception.Message}");
            return fallback;
        }
    }

    private static T Choose<T>(string text, (string Word, T Value)[] choices)
    {
        foreach ((string word, T value) in choices)
        {
            if (word.Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        throw ProblemException.Usage($"'{text}' is not one of {string.Join(", ", choices.Select(choice => choice.Word))}.");
    }

    private static Method[] ParseMethods(string text)
    {
        var methods = new List<Method>();
        foreach (string key in text.Split(',', StringSplitOptions.TrimEntries))
        {
            Method method = Core.Methods.Parse(key)
                ?? throw ProblemException.Usage($"'{key}' is not one of {string.Join(", ", MethodKeys)}.");
            methods.Add(methods.Contains(method) ? throw ProblemException.Usage($"'{key}' is given twice.") : method);
        }

        return [.. methods];
    }

    // The parser's own default would be printed by the help in the machine's locale, and by its name in the code.
    private sealed class ValueOption<T>(string name, T fallback) : Option<T>(name)
    {
        public T Fallback { get; } = fallback;
    }
}
