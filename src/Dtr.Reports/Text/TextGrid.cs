using System.Text;

namespace Dtr.Reports;

/// <summary>Lays a table out in columns. One that is too wide has its labels wrapped, and is then split as R splits a matrix.</summary>
internal sealed class TextGrid
{
    private const int NarrowestLabel = 24;
    private const int LongestHeading = 30;
    private const int SectionIndent = 2;

    private readonly Grid grid;
    private readonly string[][] cells;
    private readonly int[] widths;
    private readonly int indent;

    private TextGrid(Grid grid, int width)
    {
        this.grid = grid;
        indent = grid.Rows.Any(row => row.Kind == RowKind.Section) ? SectionIndent : 0;
        cells =
        [
            .. grid.Columns.Select((column, place) => Align([.. grid.CellsOf(place).Select(TerminalText.Safe)], column.Kind)),
        ];
        widths = [.. cells.Select(column => column.Select(TextWidth.Of).DefaultIfEmpty().Max())];
        MakeRoom(grid.Titles(), Title);
        MakeRoom(grid.Groups(), Group);
        NarrowLabels(width);
    }

    private int Width => indent + Span(new ColumnRun(0, widths.Length));

    public static bool Fits(Grid grid, int width) => new TextGrid(grid, width).Width <= width;

    public static List<string> Lines(Grid grid, int width)
    {
        var whole = new TextGrid(grid, width);
        if (whole.Width <= width)
        {
            return whole.Draw(width);
        }

        List<string> lines = [];
        foreach (Grid panel in Panels(grid, width))
        {
            lines.AddRange(lines.Count > 0 ? [""] : []);
            lines.AddRange(new TextGrid(panel, width).Draw(width));
        }

        return lines;
    }

    /// <summary>Each panel repeats the columns that name the rows, and keeps a group together where that fits.</summary>
    private static IEnumerable<Grid> Panels(Grid grid, int width)
    {
        int[] keys =
        [
            .. Enumerable
                .Range(0, grid.Columns.Count)
                .TakeWhile(column => grid.Columns[column].Kind is CellKind.Label or CellKind.Key),
        ];
        bool FitsWithKeys(IEnumerable<int> columns) => Fits(grid.Keep([.. keys, .. columns]), width);

        IEnumerable<ColumnRun> pieces = grid.Groups()
            .SelectMany(group =>
                grid.Columns[group.First].Group.Length > 0 && FitsWithKeys(group.Columns)
                    ? [group]
                    : grid.Titles().Where(title => title.First >= keys.Length && group.Columns.Contains(title.First))
            );
        List<int> panel = [];
        foreach (ColumnRun piece in pieces)
        {
            if (panel.Count > 0 && !FitsWithKeys([.. panel, .. piece.Columns]))
            {
                yield return grid.Keep([.. keys, .. panel]);
                panel.Clear();
            }

            panel.AddRange(piece.Columns);
        }

        yield return grid.Keep([.. keys, .. panel]);
    }

    /// <summary>Pads on the right so that, set flush right, numbers line up on the point and intervals on the comma.</summary>
    private static string[] Align(string[] column, CellKind kind)
    {
        if (kind is CellKind.Label or CellKind.Mcse)
        {
            return column;
        }

        int Tail(string cell) =>
            kind == CellKind.Range
                ? cell.Length - Math.Max(0, cell.IndexOf(' ', StringComparison.Ordinal))
                : Grid.TailLength(cell);
        int longest = column.Select(Tail).DefaultIfEmpty().Max();
        return Array.ConvertAll(column, cell => cell + new string(' ', longest - Tail(cell)));
    }

    private string Title(ColumnRun run) => TextWidth.Shorten(TerminalText.Safe(grid.Columns[run.First].Title), LongestHeading);

    private string Group(ColumnRun run) => TextWidth.Shorten(TerminalText.Safe(grid.Columns[run.First].Group), LongestHeading);

    private int Gap(int column) =>
        column == 0 ? 0
        : grid.Columns[column].Kind == CellKind.Mcse ? 1
        : grid.Columns[column].Group != grid.Columns[column - 1].Group && grid.Columns[column - 1].Group.Length > 0 ? 3
        : 2;

    private int Span(ColumnRun run) => run.Columns.Sum(column => widths[column] + (column == run.First ? 0 : Gap(column)));

    private void MakeRoom(List<ColumnRun> runs, Func<ColumnRun, string> heading)
    {
        foreach (ColumnRun run in runs)
        {
            widths[run.First] += Math.Max(0, TextWidth.Of(heading(run)) - Span(run));
        }
    }

    private void NarrowLabels(int width)
    {
        int[] labels = [.. Enumerable.Range(0, widths.Length).Where(column => grid.Columns[column].Kind == CellKind.Label)];
        Array.ForEach(labels, column => widths[column] = Math.Min(widths[column], width));
        while (Width > width && labels.Any(column => widths[column] > NarrowestLabel))
        {
            widths[labels.MaxBy(column => widths[column])]--;
        }
    }

    private List<string> Draw(int width)
    {
        List<string> lines = [];
        if (grid.HasGroups)
        {
            lines.Add(Join(grid.Groups(), run => Rule(Group(run), Span(run))));
        }

        lines.Add(Join(grid.Titles(), Heading));
        lines.RemoveAll(line => line.Length == 0);
        int place = 0;
        foreach (GridRow row in grid.Rows)
        {
            lines.AddRange(
                row.Kind == RowKind.Section ? TextWidth.Wrap(TerminalText.Safe(row.Cells[0]), width) : DrawRow(place++)
            );
        }

        return lines;
    }

    private string Heading(ColumnRun run) =>
        grid.Columns[run.First].Kind switch
        {
            CellKind.Label => Title(run),
            CellKind.Range => Centre(Title(run), Span(run), ' '),
            _ => run.Count > 1 ? Centre(Title(run), Span(run), ' ') : TextWidth.PadLeft(Title(run), Span(run)),
        };

    private static string Rule(string title, int width) =>
        title.Length == 0 ? "" : Centre(TextWidth.Of(title) + 2 <= width ? $" {title} " : title, width, '-');

    private static string Centre(string text, int width, char filler)
    {
        int spare = Math.Max(0, width - TextWidth.Of(text));
        return new string(filler, spare - (spare / 2)) + text + new string(filler, spare / 2);
    }

    private IEnumerable<string> DrawRow(int place)
    {
        List<string>[] pieces = [.. cells.Select((column, at) => TextWidth.Wrap(column[place], widths[at]))];
        List<ColumnRun> columns = [.. Enumerable.Range(0, widths.Length).Select(column => new ColumnRun(column, 1))];
        return Enumerable
            .Range(0, pieces.Max(piece => piece.Count))
            .Select(line => Join(columns, run =>
                {
                    string text = pieces[run.First].ElementAtOrDefault(line) ?? "";
                    return grid.Columns[run.First].Kind is CellKind.Label or CellKind.Mcse
                        ? text
                        : TextWidth.PadLeft(text, widths[run.First]);
                }));
    }

    private string Join(List<ColumnRun> runs, Func<ColumnRun, string> text)
    {
        var line = new StringBuilder().Append(' ', indent);
        foreach (ColumnRun run in runs)
        {
            line.Append(' ', Gap(run.First)).Append(TextWidth.PadRight(text(run), Span(run)));
        }

        return line.ToString().TrimEnd(' ');
    }
}
