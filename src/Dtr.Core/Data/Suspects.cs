namespace Dtr.Core;

/// <summary>Warns of values that were read as they stand, but probably mean something else.</summary>
internal static class Suspects
{
    /// <summary>More different labels than a list of sites or regions usually has.</summary>
    private const int ManyLevels = 50;

    /// <summary>Up to this many labels are never questioned, however few the patients.</summary>
    private const int FewLevels = 12;

    private const int FewPatientsPerLevel = 5;

    private static readonly HashSet<string> WordsForMissing =
    [
        .. MissingWords.Usual,
        "?",
        "-",
        "--",
        "---",
        "\u2013",
        "\u2014",
        "n.a.",
        "N.A.",
        "NAN",
        "NaT",
        "missing",
        "Missing",
        "MISSING",
        "#VALUE!",
        "#DIV/0!",
        "#REF!",
    ];

    /// <summary>All that a model which reads the column as <paramref name="kind"/> should be told about it.</summary>
    /// <param name="column">The column.</param>
    /// <param name="kind">Text for labels; otherwise its numbers or days are read.</param>
    /// <param name="describeRow">Names a row.</param>
    /// <param name="fitted">The least and greatest value that a regime was fitted to, if the column is for one.</param>
    public static List<Note> In(
        Column column,
        ColumnKind kind,
        Func<int, string> describeRow,
        (double Least, double Greatest)? fitted = null
    )
    {
        List<Note> notes = [];
        if (column is { Kind: ColumnKind.Text, IsSurelyLabels: false, HasSpelling: true })
        {
            notes.AddRange(Words(column, kind, describeRow));
        }

        if (kind == ColumnKind.Number && column.Times?.Fault is null)
        {
            notes.AddRange(column.Times?.Notes ?? []);
            notes.AddRange(Codes(column, describeRow, fitted));
        }

        return notes;
    }

    /// <summary>Measurements or identifiers as labels would each get a term of their own. Null if the labels are few.</summary>
    public static Note? AsFactor(Column column, string spelt)
    {
        if (column.Vocabulary?.Length <= FewLevels)
        {
            return null;
        }

        var levels = new HashSet<string>();
        int patients = 0;
        foreach (string? text in column.Texts)
        {
            if (text is not null && levels.Count <= Limits.Levels)
            {
                levels.Add(text);
                patients++;
            }
        }

        if (levels.Count <= FewLevels || (levels.Count <= ManyLevels && patients >= FewPatientsPerLevel * levels.Count))
        {
            return null;
        }

        string count = levels.Count > Limits.Levels ? $"over {Limits.Levels}" : Numerals.Exact(levels.Count);
        return Note.Warning(
            $"Column '{column.Name}' is text with {count} different values, "
                + $"such as {Listing.Quoted(levels.Take(2).Select(Brief))}, and each gets "
                + $"its own term. If they are measurements, save them as plain numbers; if they are categories, write factor({spelt})."
        );
    }

    private static IEnumerable<Note> Codes(Column column, Func<int, string> describeRow, (double, double)? fitted)
    {
        TimeKind time = column.TimeAs(ColumnKind.Number);
        double[] values = column.AsNumbers();
        (List<(double Value, int Count)> codes, double least, double greatest) = FarCodes.Find(values, time, fitted);
        string Show(double value) => TimeLabels.Rounded(value, time);

        foreach ((double code, int count) in codes)
        {
            int first = Array.IndexOf(values, code);
            yield return Warning(
                column,
                column.TextAt(first),
                $"in {Numerals.Count(count, "row")}, first at {describeRow(first)}, far outside "
                    + $"{(fitted is null ? "its other values" : "the values that the regime was fitted to")} "
                    + $"({Show(least)} to {Show(greatest)})"
            );
        }

        if (time == TimeKind.None && least < greatest && least > 19_000_000 && greatest < 21_000_000 && values.All(IsCompactDate))
        {
            yield return Note.Warning(
                $"Column '{column.Name}' has numbers that look like dates, such as {Show(least)}, and their differences are not days. "
                    + "If they are dates, write them as 2024-01-31."
            );
        }
    }

    private static bool IsCompactDate(double value) =>
        double.IsNaN(value) || (double.IsInteger(value) && value % 100 is >= 1 and <= 31 && value % 10_000 is >= 101 and <= 1231);

    private static IEnumerable<Note> Words(Column column, ColumnKind kind, Func<int, string> describeRow)
    {
        if (column.Vocabulary?.Any(text => text is not null && MeansMissing(text, kind)) == false)
        {
            return [];
        }

        var found = new Dictionary<string, (int First, int Count)>();
        string?[] texts = column.Texts;
        for (int row = 0; row < texts.Length; row++)
        {
            if (texts[row] is { Length: > 0 and <= 7 } text && MeansMissing(text, kind))
            {
                (int first, int count) = found.GetValueOrDefault(text, (row, 0));
                found[text] = (first, count + 1);
            }
        }

        // A dash is a test result, not a missing value, in a column that also has "+".
        if (found.ContainsKey("-") && texts.Contains("+"))
        {
            found.Remove("-");
            found.Remove("--");
            found.Remove("---");
        }

        return found.Select(word =>
            Warning(
                column,
                word.Key,
                $"in {Numerals.Count(word.Value.Count, "row")}, first at {describeRow(word.Value.First)}, and it was not read as missing",
                kind == ColumnKind.Text ? $"; if it is a label, add --text {Argument(column.NameInFile)}" : ""
            )
        );
    }

    private static bool MeansMissing(string text, ColumnKind kind) =>
        WordsForMissing.Contains(text)
        || MissingWords.IsTagged(text)
        || (kind == ColumnKind.Text && text is "-9" or "-99" or "-999" or "-9999" or "999" or "9999");

    private static Note Warning(Column column, string value, string where, string otherwise = "") =>
        Note.Warning(
            $"Column '{column.Name}' has '{value}' {where}. "
                + $"If it means missing, add --also-na {Argument($"{column.NameInFile}={value}")}{otherwise}."
        );

    private static string Brief(string text) => text.Length <= 40 ? text : text[..40] + "...";

    /// <summary>Quoted where a shell would otherwise split it or act on it.</summary>
    private static string Argument(string text) =>
        text.All(letter => char.IsLetterOrDigit(letter) || "_=.-/:".Contains(letter, StringComparison.Ordinal))
            ? text
            : $"'{text.Replace("'", "'\\''")}'";
}
