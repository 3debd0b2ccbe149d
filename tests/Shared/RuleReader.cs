using System.Text.RegularExpressions;

namespace Dtr.Tests;

/// <summary>Follows a printed rule as a person would, from its text alone.</summary>
internal sealed partial class RuleReader(IReadOnlyList<string> lines, Table patients)
{
    private readonly Dictionary<string, Func<int, Cell>> compiled = [];

    /// <summary>Whether the words admit that they do not give the rule.</summary>
    public bool Declines => lines.Any(line => line.Contains("no short wording", StringComparison.Ordinal));

    /// <summary>The option for a row; null for a patient whom the rule is not for.</summary>
    public string Option(int row)
    {
        List<string> rest = [.. lines];
        if (Regex.Match(rest[0], "^for patients with (.*):$") is { Success: true } eligible)
        {
            rest.RemoveAt(0);
            if (Number(eligible.Groups[1].Value, row) == 0)
            {
                return null;
            }
        }

        List<string> body = [.. rest.TakeWhile(line => !Restriction().IsMatch(line))];
        List<Match> closed =
        [
            .. rest.Select(line => Restriction().Match(line))
                .Where(match => match.Success && Number(match.Groups[2].Value, row) == 0),
        ];
        string option = Follow(body, row, [.. closed.Select(match => match.Groups[1].Value)]);
        if (closed.Find(match => match.Groups[1].Value == option) is not { } fallback)
        {
            return option;
        }

        IEnumerable<string> below = rest.SkipWhile(line => line != fallback.Value)
            .Skip(1)
            .TakeWhile(line => line.StartsWith(' '));
        return Follow(fallback.Groups[3].Success ? [fallback.Groups[3].Value] : [.. below.Select(line => line.Trim())], row, []);
    }

    [GeneratedRegex("^(\\S+) is feasible only if (.*); if not(?::|, (.*))$")]
    private static partial Regex Restriction();

    private string Follow(List<string> body, int row, List<string> closed)
    {
        if (Regex.Match(body[0], "^give the option with the (highest|lowest) score:$") is { Success: true } scored)
        {
            int sign = scored.Groups[1].Value == "highest" ? 1 : -1;
            return body.Skip(1)
                .Select(line => line.Trim().Split(": ", 2))
                .Where(parts => !closed.Contains(parts[0]))
                .MaxBy(parts => sign * Number(parts[1], row))[0];
        }

        string advice = body.Select(line => Regex.Match(line, "^(?:when (.*?): )?(give .*)$"))
            .Single(match => !match.Groups[1].Success || match.Groups[1].Value.Split(" and ").All(level => Has(level, row)))
            .Groups[2]
            .Value;
        if (Regex.Match(advice, @"^(.*) \(for (.*) in the data's range, (\S+) to (\S+)\)$") is { Success: true } ranged)
        {
            // The range is of the patients who had a choice, which one with a closed option may not have had.
            string within = $"{ranged.Groups[2]} >= {ranged.Groups[3]} & {ranged.Groups[2]} <= {ranged.Groups[4]}";
            Assert.True(closed.Count > 0 || Number(within, row) == 1, advice);
            advice = ranged.Groups[1].Value;
        }

        // A comma inside brackets belongs to an expression.
        string[] clauses = Regex.Split(
            advice["give ".Length..].Replace(" to everyone", "", StringComparison.Ordinal),
            @", (?=\S+ if |otherwise )"
        );
        string[] holding =
        [
            .. clauses[..^1]
                .Select(clause => clause.Split(" if ", 2))
                .Where(parts => Holds(parts[1], row))
                .Select(parts => parts[0]),
        ];
        return holding.SingleOrDefault() ?? clauses[^1].Replace("otherwise ", "", StringComparison.Ordinal);
    }

    private bool Has(string level, int row) =>
        level.Split(" = ") is [var name, var value] && patients.Find(name).TextAt(row) == value;

    private bool Holds(string condition, int row) =>
        condition
            .Split(" or ")
            .Select(part => Regex.Replace(part, @"^(\S+) (<=?) (\w+) (<=?) (\S+)$", "$1 $2 $3 & $3 $4 $5"))
            .Any(part => Number(Regex.Replace(part, @"^(\w+) = ", "$1 == "), row) == 1);

    private double Number(string expression, int row)
    {
        if (!compiled.TryGetValue(expression, out Func<int, Cell> value))
        {
            Expression tree = ExpressionBinder.Numeric(expression, new Catalog(patients, [], [])).Tree;
            compiled[expression] = value = new TableReader(patients, []).Compile(tree);
        }

        return value(row).Number;
    }
}
