using Dtr.Core;

namespace Dtr.IO;

/// <summary>The first rows of a file, from which its separator and its header are found.</summary>
internal sealed class RowSample
{
    public const int MostRows = 200;

    private const int MostCells = 200_000;

    public RowSample(IRowSource source, Maybe<int> headerLine)
    {
        Source = source;
        int cells = 0;
        foreach (Row row in source.Rows().Where(row => row.Line >= headerLine.Or(1)))
        {
            if (StartsSecondTable(row))
            {
                break;
            }

            Rows.Add(row.Copy());
            cells += row.Extent + (row.Length / 16);
            if (Rows.Count == MostRows || cells > MostCells)
            {
                break;
            }
        }

        Width = Rows.Count == 0 ? 0 : CommonWidth();
        Header = headerLine.HasValue ? Rows.Find(row => row.Line == headerLine.Value) : FindHeader();
        Body = [.. Rows.Where(row => row.Line > (Header?.Line ?? 0))];
    }

    public IRowSource Source { get; }

    public List<Row> Rows { get; } = [];

    /// <summary>The commonest number of cells in a row.</summary>
    public int Width { get; }

    public Row? Header { get; }

    public List<Row> Body { get; }

    /// <summary>The share of the rows below the header that are as wide as most.</summary>
    public double Regularity => Body.Count == 0 ? 1 : (double)Body.Count(row => row.Count == Width) / Body.Count;

    /// <summary>The share of the cells below the header that are numbers.</summary>
    public double NumberShare => (double)Body.Sum(Numbers) / Math.Max(1, Body.Sum(row => row.Filled));

    public static int Numbers(Row row) => row.Texts.Take(row.Extent).Count(text => NumberText.IsNumber(text));

    /// <summary>Whether this is the row of field identifiers that Qualtrics puts below the names and the questions.</summary>
    public static bool IsQualtrics(Row row) => row[0].StartsWith('{') && row[0].Contains("ImportId", StringComparison.Ordinal);

    public static bool IsWord(string text) =>
        text.Length > 0 && !NumberText.IsNumber(text) && !MissingTokens.Usual.Contains(text, amongLabels: true);

    /// <summary>Whether a column of these rows has numbers, and more of them than words.</summary>
    public static bool HoldsNumbers(IEnumerable<Row> rows, int column) =>
        rows.Sum(row =>
            NumberText.IsNumber(row[column]) ? 1
            : IsWord(row[column].ToString()) ? -1
            : 0
        ) > 0;

    /// <summary>Titles and footnotes have one cell, so they get a say only when they are most of a file with no table in it.</summary>
    private int CommonWidth()
    {
        List<Row> split = Rows.FindAll(row => row.Count > 1);
        List<Row> voters = split.Count >= 2 || split.Count == Rows.Count ? split : Rows;
        return voters.GroupBy(row => row.Count).MaxBy(group => (group.Count(), group.Last().Line))!.Key;
    }

    /// <summary>The row with the most different names and no numbers; titles, export details and group headings all have fewer.</summary>
    private Row? FindHeader()
    {
        if (Rows.FindIndex(IsQualtrics) is > 0 and int identifiers)
        {
            return Rows[Math.Max(0, identifiers - 2)];
        }

        int used = Rows.Where(row => row.Count == Width).Select(row => row.Extent).DefaultIfEmpty(Width).Max();
        int least = used <= 2 ? 1 : used - 1;
        List<Row> wide = Rows.FindAll(row => row.Count >= Width - 1);
        Row? firstFull = wide.Find(row => row.Filled >= least && (row.Count > 1 || Width == 1));
        if (!wide.Exists(row => Numbers(row) > 0))
        {
            return firstFull ?? wide.FirstOrDefault();
        }

        // Once numbers have run for two rows of a wide table, the header has been passed.
        List<Row> top =
        [
            .. wide.TakeWhile((row, index) => index == 0 || !IsRecord(row, used) || !IsRecord(wide[index - 1], used)),
        ];
        Row? best = top.Where(row => Numbers(row) == 0 && row != wide[^1])
            .MaxBy(row => (Names(row), row.Extent <= Width, FollowsGap(row)));
        if (best is not null && best.Filled >= least)
        {
            return best;
        }

        // Some names may be numbers, such as weeks; or some columns may have no name.
        if (firstFull is not null && HeadsNumbers(firstFull))
        {
            return firstFull;
        }

        return best is not null && Names(best) > 1 ? best : null;
    }

    private static bool IsRecord(Row row, int used) => Numbers(row) > 0 && row.Filled > 2 && 2 * row.Filled > used;

    private bool HeadsNumbers(Row row) =>
        row.Texts.Where((text, column) => IsWord(text) && HoldsNumbers(Rows.Where(below => below.Line > row.Line), column)).Any();

    private int Names(Row row) => row.Texts.Take(Width).Where(IsWord).Distinct().Count();

    private bool FollowsGap(Row row) => row != Rows[0] && row.Gap > 0;

    /// <summary>Words after a gap below a header and some patients, which must have no say in the first table's layout.</summary>
    private bool StartsSecondTable(Row row)
    {
        const int Patients = 5;
        return row.Gap > 0
            && Rows.Count > Patients
            && Numbers(row) == 0
            && Rows[^Patients..].TrueForAll(above => above.Gap < row.Gap && IsRecord(above, used: 0))
            && Rows.Exists(above => Numbers(above) == 0 && above.Filled >= Rows[^1].Filled);
    }
}
