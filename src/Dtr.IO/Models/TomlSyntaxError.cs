using Tomlyn.Syntax;

namespace Dtr.IO;

/// <summary>Words a TOML syntax error for someone who knows R better than TOML.</summary>
internal static class TomlSyntaxError
{
    private const int LongestQuote = 160;

    public static string Describe(DiagnosticMessage error, string text, string file)
    {
        string[] lines = text.Split('\n');
        int index = Math.Clamp(error.Span.Start.Line, 0, lines.Length - 1);
        string line = lines[index].Trim();
        string reason = Advice(line) ?? Shorten(error.Message);
        return $"{file}, line {index + 1}: this is not valid TOML. {reason}\n    {Shorten(line)}";
    }

    private static string? Advice(string line)
    {
        string[] sides = line.Split('=', 2, StringSplitOptions.TrimEntries);
        string value = sides.Length == 2 ? sides[1] : "";
        if (line.AsSpan().IndexOfAny("\u201C\u201D\u2018\u2019") >= 0)
        {
            return "Use straight quotes (\") in place of curly ones.";
        }

        if (line.Contains("<-", StringComparison.Ordinal) && sides.Length == 1)
        {
            return "Write key = value in place of <-.";
        }

        if (value.StartsWith("c(", StringComparison.Ordinal))
        {
            return "Write a list in square brackets, such as [\"low\", \"high\"].";
        }

        if (value.StartsWith('~') || (value.Length > 0 && char.IsLetter(value[0]) && value is not ("true" or "false")))
        {
            return "Put names, formulas and expressions in quotes, such as main = \"~ age\".";
        }

        if (value.StartsWith('"') && !value.StartsWith("\"\"\"", StringComparison.Ordinal) && value.AsSpan().Count('"') > 2)
        {
            return "Inside double quotes use single ones, such as eligible = \"site == 'north'\".";
        }

        if (value.Length > 1 && value[0] == '.' && char.IsAsciiDigit(value[1]))
        {
            return "Write a digit before the decimal point, such as 0.5.";
        }

        if (line == "[stage]")
        {
            return "Start each stage with [[stage]], in double brackets.";
        }

        return sides.Length == 1 && line.AsSpan().IndexOfAny(",;\t") > 0 && !line.Contains('"', StringComparison.Ordinal)
            ? "It looks like data. Are the data file and the model file swapped?"
            : null;
    }

    private static string Shorten(string text) => text.Length <= LongestQuote ? text : text[..LongestQuote] + "...";
}
