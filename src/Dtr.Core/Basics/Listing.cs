namespace Dtr.Core;

/// <summary>Lists names in a message.</summary>
internal static class Listing
{
    private const int Most = 12;

    /// <summary>"a", "a and b", "a, b and c"; a long list is cut short.</summary>
    public static string Of(IEnumerable<string> names)
    {
        List<string> all = [.. names];
        if (all.Count > Most)
        {
            all = [.. all.Take(Most - 1), $"{all.Count - Most + 1} more"];
        }

        return all.Count <= 1 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }

    public static string Quoted(IEnumerable<string> names) => Of(names.Select(name => $"'{name}'"));
}
