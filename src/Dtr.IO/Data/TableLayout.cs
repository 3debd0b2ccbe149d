using Dtr.Core;

namespace Dtr.IO;

/// <summary>Where a file's table starts, what its columns are called, and which rows are not patients.</summary>
internal sealed class TableLayout
{
    private static readonly string[] SummaryWords = ["TOTAL", "TOTALS", "GRAND TOTAL", "SUM", "MEAN", "AVERAGE", "MEDIAN"];

    /// <summary>Only below another summary, since SD is also stable disease.</summary>
    private static readonly string[] FurtherSummaryWords = [.. SummaryWords, "SD", "SE", "N", "COUNT", "MIN", "MAX"];

    private readonly IRowSource source;
    private readonly Row header;
    private readonly List<Row> patients;
    private readonly Dictionary<int, ColumnHabit> habits = [];
    private readonly int namedWidth;

    public TableLayout(RowSample sample, Maybe<int> askedLine)
    {
        source = sample.Source;
        header = sample.Header ?? throw NoHeader(sample, askedLine);
        HasShortHeader = source.Separator is not null && header.Count == sample.Width - 1 && StartsWithRowNames(sample);
        List<string> names = [.. header.Texts.Select(name => CellText.Label(name).Replace('\n', ' '))];
        Names = HasShortHeader ? ["", .. names] : names;
        namedWidth = Names.FindLastIndex(name => name.Length > 0) + 1;
        FirstLine = header.Line + 1;
        if (!askedLine.HasValue && sample.Rows[0] != header)
        {
            Notes.Add(
                Note.Info(
                    $"The column names were taken from {source.Unit} {header.Line}. If they are elsewhere, say so with --header-line."
                )
            );
        }

        if (HasShortHeader)
        {
            Notes.Add(Note.Info("The header is one cell short, so the first column was read as R's row names."));
        }

        if (sample.Body.Take(2).FirstOrDefault(RowSample.IsQualtrics) is { } identifiers)
        {
            FirstLine = identifiers.Line + 1;
            Notes.Add(Note.Info("The questions and field identifiers that Qualtrics puts below the column names were skipped."));
        }
        else if (sample.Body.Count > 1 && IsSubheading(sample.Body[0], sample.Body[1..]))
        {
            FirstLine = sample.Body[0].Line + 1;
            Notes.Add(
                Note.Warning(
                    $"The text on {source.Unit} {sample.Body[0].Line} was skipped as units or descriptions, since it has words where the "
                        + $"columns have numbers. If it holds the column names, add --header-line {sample.Body[0].Line}."
                )
            );
        }

        patients = sample.Body.FindAll(row => row.Line >= FirstLine && !IsSparse(row));
    }

    /// <summary>A name for each cell of a row; empty where the header has none.</summary>
    public List<string> Names { get; }

    public int FirstLine { get; }

    public bool HasShortHeader { get; }

    public List<Note> Notes { get; } = [];

    /// <summary>Whether a row is no patient wherever it stands: the header again, or a few words that fit none of their columns.</summary>
    public bool IsRemark(Row row, bool followsGap = false) => IsSparse(row) ? FitsNoColumn(row, followsGap) : RepeatsHeader(row);

    /// <summary>Whether a row could be another table's names.</summary>
    public bool IsHeading(Row row) => IsSubheading(row, patients);

    /// <summary>Whether a row would be a total or a footnote if no patient came after it.</summary>
    public bool MayBeFooter(Row row, bool followsFooter)
    {
        int first = 0;
        while (row[first].IsEmpty)
        {
            first++;
        }

        ReadOnlySpan<char> label = row[first].TrimEnd(':');
        if (label.IsEmpty || char.IsAsciiDigit(label[0]) || label[0] == '-' || namedWidth == 1)
        {
            return false;
        }

        foreach (string word in followsFooter ? FurtherSummaryWords : SummaryWords)
        {
            if (label.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        // A lone word in a full row may be a new patient of whom only the identifier is known; a sentence is not.
        bool isShort = source.Separator is not null && row.Count < namedWidth;
        return row.Extent == 1 && (isShort || label.Count(' ') > 1 || label.Contains(": ", StringComparison.Ordinal));
    }

    /// <summary>A row of another width has lost or gained a cell somewhere, and every value after that place is in the wrong column.</summary>
    public void CheckWidth(Row row)
    {
        if (source.Separator is not char separator || (row.Count >= namedWidth && row.Extent <= Names.Count))
        {
            return;
        }

        string advice =
            row.Count < namedWidth
                ? "Give every row a cell for each column, empty if need be."
                : $"Put quotes around any cell with a {Separators.Name(separator)} in it{(separator == ',' ? ", such as a decimal comma" : "")}.";
        throw ProblemException.Data(
            $"line {row.Line} has {Numerals.Count(row.Count, "cell")}, but the header on line {header.Line} is for {Names.Count}. {advice} "
                + $"If the separator is not a {Separators.Name(separator)} or the header is elsewhere, use --separator or --header-line."
        );
    }

    private bool IsSparse(Row row) => row.Filled == 1 || (row.Filled == 2 && namedWidth > 4);

    private bool RepeatsHeader(Row row)
    {
        for (int column = 0; column < header.Extent; column++)
        {
            if (!row[column].SequenceEqual(header[column]))
            {
                return false;
            }
        }

        return true;
    }

    private bool FitsNoColumn(Row row, bool followsGap) =>
        namedWidth > 1
        && patients.Count > 0
        && Enumerable.Range(0, row.Extent).All(column => row[column].IsEmpty || IsOutOfPlace(row, column, followsGap));

    private bool IsOutOfPlace(Row row, int column, bool followsGap)
    {
        string text = row[column].ToString();
        if (!RowSample.IsWord(text))
        {
            return false;
        }

        if (!habits.TryGetValue(column, out ColumnHabit? habit))
        {
            habits[column] = habit = new ColumnHabit(patients, column);
        }

        return !habit.Allows(text, standsApart: followsGap && row.Filled == 1);
    }

    /// <summary>An extra cell that is always empty is a trailing separator, unless the rows start with R's quoted row numbers.</summary>
    private static bool StartsWithRowNames(RowSample sample)
    {
        List<Row> rows = sample.Body.FindAll(row => row.Count == sample.Width);
        if (rows.Count == 0 || sample.Regularity < 0.9)
        {
            return false;
        }

        return rows.Exists(row => row.Extent == sample.Width)
            || (
                !Identifiers.IsName(sample.Header![0].ToString())
                && rows.TrueForAll(row =>
                    row.Origin(0) == CellOrigin.Quoted
                    && NumberText.IsNumber(row[0])
                    && Enumerable.Range(1, row.Extent - 1).Any(column => row.Origin(column) == CellOrigin.Bare)
                )
            );
    }

    /// <summary>A patient would have a number somewhere, or a label that others have too.</summary>
    private static bool IsSubheading(Row row, List<Row> rest)
    {
        if (RowSample.Numbers(row) > 0)
        {
            return false;
        }

        string[] texts = [.. row.Texts];
        int[] words = [.. Enumerable.Range(0, texts.Length).Where(column => RowSample.IsWord(texts[column]))];
        return words.Count(column => texts[column][0] is not ('<' or '>') && RowSample.HoldsNumbers(rest, column)) > 1
            && !words.Any(column => rest.Exists(other => other[column].SequenceEqual(texts[column])));
    }

    private static ProblemException NoHeader(RowSample sample, Maybe<int> askedLine)
    {
        string unit = sample.Source.Unit;
        if (askedLine.HasValue)
        {
            return ProblemException.Data($"--header-line names {unit} {askedLine.Value}, where there is nothing.");
        }

        return ProblemException.Data(
            sample.Rows.Count == 0
                ? "the file is empty."
                : $"no row of column names was found; {unit} {sample.Rows[0].Line} starts with {CellText.Quote(sample.Rows[0][0])}. "
                    + $"Add one above the data, or give its {unit} with --header-line."
        );
    }
}
