using System.Globalization;
using System.Text.RegularExpressions;

namespace Dtr.Cli.Tests;

/// <summary>Follows a tree's printed words as a person would, for a row of a CSV file. It uses nothing of the product.</summary>
internal static class TreeReader
{
    public static string Option(IReadOnlyList<string> lines, Dictionary<string, string> row)
    {
        List<string> closed =
        [
            .. lines
                .Select(line => Regex.Match(line, "^(.*) is feasible only if (.*)$"))
                .Where(match => match.Success && !Holds(match.Groups[2].Value, row))
                .Select(match => match.Groups[1].Value),
        ];
        Match leaf = lines
            .Select(line => Regex.Match(line, @"^when (.*): give (\w+)(?:, or (\w+) if that is not feasible)*$"))
            .Single(match => match.Success && match.Groups[1].Value.Split(" and ").All(condition => Holds(condition, row)));
        return leaf.Groups[3].Captures.Select(fallback => fallback.Value).Prepend(leaf.Groups[2].Value).Except(closed).First();
    }

    private static bool Holds(string condition, Dictionary<string, string> row) =>
        condition.Split(' ') switch
        {
            [var name, "=", var level] => row[name] == level,
            [var name, "is", "one", "of", ..] => condition.Contains($"'{row[name]}'", StringComparison.Ordinal),
            [var name, "<", var bound] => Number(row[name]) < Number(bound),
            [var name, ">=", var bound] => Number(row[name]) >= Number(bound),
            [var lower, "<=", var name, "<", var upper] => Number(lower) <= Number(row[name]) && Number(row[name]) < Number(upper),
            _ => throw new InvalidOperationException($"A reader cannot follow '{condition}'."),
        };

    private static double Number(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", out DateOnly date) ? date.DayNumber : double.Parse(text, CultureInfo.InvariantCulture);
}
