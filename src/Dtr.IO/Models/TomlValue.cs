using Dtr.Core;

namespace Dtr.IO;

/// <summary>A value in a TOML file that knows its key and its line, so that a message about it can give both.</summary>
/// <param name="file">The file's name.</param>
/// <param name="line">The line, from 1; 0 for the whole file.</param>
/// <param name="key">The key it was given under.</param>
/// <param name="content">A string, double or bool; a list of values; a table of them; or null for a date.</param>
internal sealed class TomlValue(string file, int line, string key, object? content)
{
    public string Key => key;

    public object? Content => content;

    public bool IsTable => content is OrderedDictionary<string, TomlValue>;

    public bool IsList => content is List<TomlValue>;

    /// <summary>A table's values, in the file's order.</summary>
    public IEnumerable<TomlValue> Entries(string example) =>
        (content as OrderedDictionary<string, TomlValue> ?? throw Expected($"a table, such as {example}")).Values;

    public List<TomlValue> Items(string example) => content as List<TomlValue> ?? throw Expected($"a list, such as {example}");

    public TomlValue? Find(string name) => (content as OrderedDictionary<string, TomlValue>)?.GetValueOrDefault(name);

    public string Text() =>
        content switch
        {
            string text when !string.IsNullOrWhiteSpace(text) => text,
            string => throw Error($"'{key}' is empty. Fill it in, or remove it."),
            _ => throw Expected("text in quotes"),
        };

    public double Number() =>
        content is double number && double.IsFinite(number) ? number : throw Expected("a finite number, without quotes");

    public int Whole(int least, int most) =>
        content is double number && double.IsInteger(number) && number >= least && number <= most
            ? (int)number
            : throw Expected($"a whole number from {least} to {most}");

    /// <summary>An expression or a label, which may be written as a bare number or logical.</summary>
    public string Scalar() =>
        content switch
        {
            double => Numerals.Exact(Number()),
            bool truth => truth ? "TRUE" : "FALSE",
            string => Text().Trim(),
            _ => throw Expected("a number, or text in quotes"),
        };

    public T Choice<T>(params (string Name, T Value)[] choices)
    {
        string typed = Text().Trim();
        foreach ((string name, T value) in choices)
        {
            if (name.Equals(typed, StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        string[] names = [.. choices.Select(choice => choice.Name)];
        throw Error($"'{key}' cannot be \"{typed}\".{Spelling.Suggest(typed, names)} It is one of: {string.Join(", ", names)}.");
    }

    /// <summary>Refuses any other key. <paramref name="advice"/> may explain one that belongs elsewhere.</summary>
    public void AllowOnly(string[] known, Func<string, string?> advice)
    {
        if (Entries("{ key = value }").FirstOrDefault(entry => !known.Contains(entry.Key)) is { } unknown)
        {
            string help = advice(unknown.Key)
                ?? $"{Spelling.Suggest(unknown.Key, known)} The keys here are: {string.Join(", ", known)}.";
            throw unknown.Error($"unknown key '{unknown.Key}'.{help}");
        }
    }

    public ProblemException Error(string message) =>
        ProblemException.Model(line == 0 ? $"{file}: {message}" : $"{file}, line {line}: {message}");

    public ProblemException Expected(string what) => Error($"'{key}' must be {what}.");
}
