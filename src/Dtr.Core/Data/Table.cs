namespace Dtr.Core;

/// <summary>Immutable patient data, with one row for each patient.</summary>
public sealed record Table
{
    internal Table(ValueList<Column> columns, int rowCount) => (Columns, RowCount) = (columns, rowCount);

    /// <summary>The columns, in their original order.</summary>
    public ValueList<Column> Columns { get; internal init; }

    /// <summary>The number of patients.</summary>
    public int RowCount { get; }

    /// <summary>Names a row counted from 0 in a message. A reader replaces it to give the line of the file.</summary>
    internal Func<int, string> DescribeRow { get; init; } = row => $"row {row + 1}";

    /// <summary>Where a row stood before any <see cref="Take"/>.</summary>
    internal Func<int, int> OriginalRow { get; init; } = row => row;

    /// <summary>The name of the file that the table came from, if any, for results to cite.</summary>
    internal string Source { get; init; } = "";

    /// <summary>What the reader assumed about the file, for the notes of a fit.</summary>
    internal ValueList<Note> Notes { get; init; } = [];

    /// <summary>Makes a table from columns of one length.</summary>
    public static Result<Table> Create(IEnumerable<Column> columns) =>
        Results.Catch(() =>
        {
            ValueList<Column> all = columns.ToValueList();
            int rowCount = all.Count == 0 ? 0 : all[0].Length;
            if (all.FirstOrDefault(column => column.Length != rowCount) is { } odd)
            {
                throw ProblemException.Data(
                    $"Column '{odd.Name}' has {Numerals.Count(odd.Length, "value")}, but '{all[0].Name}' has {rowCount}."
                );
            }

            return TimeColumn.Find(new Table(all, rowCount));
        });

    /// <inheritdoc />
    public bool Equals(Table? other) => other is not null && RowCount == other.RowCount && Columns.Equals(other.Columns);

    /// <inheritdoc />
    public override int GetHashCode() => Columns.GetHashCode();

    /// <summary>The column of that name, or else the one that differs only in letter case and spaces around it. Two that fit equally are an error.</summary>
    internal Column? Find(string name)
    {
        List<Column> found = [.. Columns.Where(column => column.Name == name)];
        if (found.Count == 0)
        {
            found = [.. Columns.Where(column => column.Name.Trim().Equals(name, StringComparison.OrdinalIgnoreCase))];
        }

        return found.Count <= 1
            ? found.FirstOrDefault()
            : throw ProblemException.Data($"The data have {found.Count} columns called '{name}'. Rename all but one.");
    }

    internal Table Take(int[] rows) =>
        new([.. Columns.Select(column => column.Take(rows))], rows.Length)
        {
            DescribeRow = row => DescribeRow(rows[row]),
            OriginalRow = row => OriginalRow(rows[row]),
            Notes = Notes,
        };
}
