namespace Dtr.IO;

/// <summary>What the first patients have in a column, by which a remark that strays into it is told from a value.</summary>
internal sealed class ColumnHabit
{
    /// <summary>Rows enough for labels that keep coming back to be all that there are.</summary>
    private const int EnoughRows = 20;

    private readonly HashSet<string> values;
    private readonly HashSet<string> shapes;
    private readonly bool isClosed;
    private readonly bool holdsNumbers;

    public ColumnHabit(IEnumerable<Row> rows, int column)
    {
        List<string> cells = [.. rows.Select(row => row[column].ToString()).Where(text => text.Length > 0)];
        values = [.. cells];
        shapes = [.. values.Select(Shape)];
        holdsNumbers = values.Count > 0 && values.All(text => NumberText.IsNumber(text));
        isClosed = cells.Count >= EnoughRows && 4 * values.Count <= cells.Count;
    }

    /// <summary>Whether a patient might have this text here: P120 among P1 and P2, but not "Excluded".</summary>
    /// <param name="text">A cell that is not a number.</param>
    /// <param name="standsApart">Whether it is alone after a gap, where several words are a heading even among names.</param>
    public bool Allows(string text, bool standsApart)
    {
        // One word with a digit in it is an identifier, however new its shape, unless the others are all numbers.
        bool hasSpace = text.Contains(' ');
        bool isProse = text.Contains('=') || (text.Count(char.IsLetter) > 2 && (hasSpace || holdsNumbers || !text.Any(char.IsDigit)));
        return !isProse || values.Contains(text) || (!isClosed && !(standsApart && hasSpace) && shapes.Contains(Shape(text)));
    }

    /// <summary>Runs of letters become a, and runs of digits 9.</summary>
    private static string Shape(string text) =>
        string.Concat(text.Select(Class).Where((own, index) => index == 0 || own != Class(text[index - 1])));

    private static char Class(char letter) =>
        char.IsLetter(letter) ? 'a'
        : char.IsDigit(letter) ? '9'
        : letter;
}
