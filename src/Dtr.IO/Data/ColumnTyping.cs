using Dtr.Core;

namespace Dtr.IO;

/// <summary>Decides from all of a column's cells whether it holds numbers, logicals or labels.</summary>
internal sealed class ColumnTyping(MissingTokens missing, DecimalMarks marks, Func<int, string> describeRow)
{
    /// <summary>More different values than a set of labels such as 5% and 10% would have.</summary>
    private const int ManyValues = 12;

    private const string Decorations = "%$\u20AC\u00A3\u00A5()- \u00A0";

    /// <summary>Whether the cells that look like numbers are really labels or identifiers, whose spelling matters: 007, 250.10.</summary>
    public bool NeedsSpelling(ColumnCells cells)
    {
        if (cells.NumberCount == cells.Count(CellForm.Exact))
        {
            return false;
        }

        int wholes = cells.Count(CellForm.Exact) + cells.Count(CellForm.Padded) + cells.Count(CellForm.Overlong);
        bool spellsWholes = wholes == cells.NumberCount && wholes > cells.Count(CellForm.Exact);
        return IsMostlyText(cells) || (spellsWholes && Identifiers.IsName(cells.Name));
    }

    /// <param name="cells">The cells.</param>
    /// <param name="expected">What a regime's data had in this column.</param>
    /// <param name="keepTokens">Whether NA and its like are labels here.</param>
    public Column Finish(ColumnCells cells, ColumnKind? expected, bool keepTokens)
    {
        if (keepTokens)
        {
            return Labels(cells, _ => false);
        }

        List<string> words = [.. cells.Texts.Where(text => !missing.Contains(text, amongLabels: false))];
        if (cells.AsTyped || IsMostlyText(cells))
        {
            return cells.NumberCount == 0 && expected != ColumnKind.Text && AreLogicals(words, expected)
                ? new Column(cells.Name, ColumnKind.Logical, Numbers(cells, text => Truth(text) ?? double.NaN))
                : Labels(cells, text => missing.Contains(text, amongLabels: true)) with
                {
                    Fault = expected == ColumnKind.Text ? null : Fault(cells, Decorated(cells, words)),
                    Notes = [.. TokenWarning(cells, words)],
                };
        }

        Problem? fault = Fault(cells, marks.Settle(cells));
        return words.Count == 0
            ? new Column(cells.Name, ColumnKind.Number, Numbers(cells, _ => double.NaN)) { Fault = fault }
            : Labels(cells, text => missing.Contains(text, amongLabels: false)) with
            {
                Fault = fault,
            };
    }

    /// <summary>Whether words outnumber numbers, both as cells and as different values. An assay may be "&lt;5" for most patients.</summary>
    private bool IsMostlyText(ColumnCells cells)
    {
        bool[] isWord = new bool[cells.Texts.Count];
        int differentWords = 0;
        for (int text = 0; text < isWord.Length; text++)
        {
            isWord[text] = !missing.Contains(cells.Texts[text], amongLabels: false);
            differentWords += isWord[text] ? 1 : 0;
        }

        int words = 0;
        for (int row = 0; row < cells.Length && differentWords > 0; row++)
        {
            words += cells.Forms[row] == CellForm.Text && isWord[(int)cells.Values[row]] ? 1 : 0;
        }

        return words > cells.NumberCount
            && (cells.NumberCount <= differentWords || !DifferentNumbers(cells).Skip(differentWords).Any());
    }

    private static IEnumerable<double> DifferentNumbers(ColumnCells cells) =>
        Enumerable
            .Range(0, cells.Length)
            .Where(row => cells.Forms[row] > CellForm.Text)
            .Select(row => cells.Values[row])
            .Distinct();

    /// <summary>T and F count only together, since a file of women has only F for sex.</summary>
    private static bool AreLogicals(List<string> words, ColumnKind? expected) =>
        words.Count > 0
        && words.TrueForAll(word => Truth(word) is not null)
        && (
            expected == ColumnKind.Logical || words.Exists(word => word.Length > 1) || words.Select(Truth).Distinct().Count() == 2
        );

    private static double? Truth(string text) =>
        text.ToUpperInvariant() switch
        {
            "TRUE" or "T" => 1,
            "FALSE" or "F" => 0,
            _ => null,
        };

    private static double[] Numbers(ColumnCells cells, Func<string, double> valueOf)
    {
        double[] ofText = [.. cells.Texts.Select(valueOf)];
        double[] numbers = cells.Values.ToArray();
        for (int row = 0; row < numbers.Length && ofText.Length > 0; row++)
        {
            numbers[row] = cells.Forms[row] == CellForm.Text ? ofText[(int)numbers[row]] : numbers[row];
        }

        return numbers;
    }

    private static Column Labels(ColumnCells cells, Func<string, bool> isMissing)
    {
        string?[] ofText = [.. cells.Texts.Select(text => isMissing(text) ? null : CellText.Label(text))];
        var labels = new string?[cells.Length];
        for (int row = 0; row < labels.Length; row++)
        {
            labels[row] = cells.Forms[row] switch
            {
                CellForm.Empty => null,
                CellForm.Text => ofText[(int)cells.Values[row]],
                _ => Numerals.Exact(cells.Values[row]),
            };
        }

        return new Column(cells.Name, labels);
    }

    /// <summary>Measurements written as 12.5% or (0.44) would otherwise pass for a factor with a level for each.</summary>
    private string? Decorated(ColumnCells cells, List<string> words)
    {
        static bool IsDecorated(string word) =>
            NumberText.IsNumber(word.AsSpan().Trim(Decorations)) && !NumberText.IsNumber(word);

        int decorated = words.Count(IsDecorated);
        if (decorated <= ManyValues || 2 * decorated <= words.Count(word => !NumberText.IsNumber(word)))
        {
            return null;
        }

        string first = words.Find(IsDecorated)!;
        return $"has numbers with signs attached, such as {CellText.Quote(first)} ({describeRow(FirstRow(cells, first))}). "
            + $"Save them as plain numbers, such as -12.5; or, if they are labels, add --text {cells.Name}.";
    }

    /// <summary>NA may be North America or Namibia where the other labels are such codes, or where gaps are marked another way.</summary>
    private IEnumerable<Note> TokenWarning(ColumnCells cells, List<string> words)
    {
        bool amongCodes = words.TrueForAll(word => word.Length == 2 && word.All(char.IsAsciiLetterUpper));
        if (missing.AreDefault && cells.Texts.Contains("NA") && (amongCodes || cells.Count(CellForm.Empty) > 0))
        {
            yield return Note.Info(
                $"'NA' in column '{cells.Name}' was read as missing, first at {describeRow(FirstRow(cells, "NA"))}. "
                    + $"If it is a label, add --text {cells.Name}."
            );
        }
    }

    private static int FirstRow(ColumnCells cells, string text)
    {
        int position = cells.Texts.IndexOf(text);
        return Enumerable.Range(0, cells.Length).First(row => cells.Forms[row] == CellForm.Text && cells.Values[row] == position);
    }

    private static Problem? Fault(ColumnCells cells, string? reason) =>
        reason is null ? null : new Problem(ProblemKind.Data, $"Column '{cells.Name}' {reason}");
}
