using Dtr.Core;

namespace Dtr.IO;

/// <summary>Decides from all of a column's cells whether it holds numbers, logicals or labels.</summary>
internal sealed class ColumnTyping(DecimalMarks marks, Func<int, string> describeRow)
{
    /// <summary>More different values than a set of labels such as 5% and 10% would have.</summary>
    private const int ManyValues = 12;

    /// <summary>More different values than the doses of a trial usually have.</summary>
    private const int SeveralValues = 6;

    /// <summary>Whether the cells that look like numbers are really labels or identifiers, whose spelling matters: 007, 250.10.</summary>
    public static bool NeedsSpelling(ColumnCells cells)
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
        MissingTokens missing = cells.Missing;
        if (keepTokens)
        {
            return Labels(cells, text => missing.Contains(text, amongLabels: true)) with { IsKeptAsTyped = true };
        }

        List<string> words = [.. cells.Texts.Where(text => !missing.Contains(text, amongLabels: false))];
        Column column = cells.AsTyped || IsMostlyText(cells) ? OfWords(cells, words, expected) : OfNumbers(cells, words);
        return column with { Notes = [.. column.Notes, .. TaggedNote(cells)] };
    }

    private Column OfWords(ColumnCells cells, List<string> words, ColumnKind? expected)
    {
        if (cells.NumberCount == 0 && expected != ColumnKind.Text && AreLogicals(words, expected))
        {
            return new Column(cells.Name, ColumnKind.Logical, Numbers(cells, text => Truth(text) ?? double.NaN));
        }

        cells.DropScaledCodes();
        Column labels = Labels(cells, text => cells.Missing.Contains(text, amongLabels: true)) with
        {
            Notes = [.. TokenWarning(cells, words)],
        };
        List<string> measured = expected == ColumnKind.Text || Identifiers.IsName(cells.Name) ? [] : Measurements.Among(words);
        if (measured.Count <= SeveralValues)
        {
            return labels;
        }

        Problem doubt = Column.FaultIn(
            cells.Name,
            $"has numbers with signs or units attached, such as {CellText.Quote(measured[0])} "
                + $"({describeRow(FirstRow(cells, measured[0]))}), "
                + $"with {measured.Count} different values. Save them as plain numbers, such as -12.5; "
                + $"or, if they are labels, add --text {cells.Name}."
        )!;
        return measured.Count > ManyValues
            ? labels with { Fault = doubt }
            : labels with { Notes = [.. labels.Notes, Note.Warning(doubt.Message)] };
    }

    private Column OfNumbers(ColumnCells cells, List<string> words)
    {
        Problem? fault = Column.FaultIn(cells.Name, marks.Settle(cells));
        cells.DropScaledCodes();
        Column column =
            words.Count == 0
                ? new Column(cells.Name, ColumnKind.Number, Numbers(cells, _ => double.NaN))
                : Labels(cells, text => cells.Missing.Contains(text, amongLabels: false));
        return column with { Fault = fault, Notes = fault is null ? [.. marks.Assumption(cells)] : [] };
    }

    /// <summary>Whether words outnumber numbers, both as cells and as different values. An assay may be "&lt;5" for most patients.</summary>
    private static bool IsMostlyText(ColumnCells cells)
    {
        bool[] isWord = new bool[cells.Texts.Count];
        int differentWords = 0;
        for (int text = 0; text < isWord.Length; text++)
        {
            isWord[text] = !cells.Missing.Contains(cells.Texts[text], amongLabels: false);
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

        return new Column(cells.Name, labels) { Vocabulary = cells.NumberCount == 0 ? ofText : null };
    }

    private IEnumerable<Note> TaggedNote(ColumnCells cells)
    {
        List<string> tags = cells.Missing.HasUsual ? cells.Texts.FindAll(text => MissingWords.IsTagged(text)) : [];
        if (tags.Count > 0)
        {
            int count = Enumerable
                .Range(0, cells.Length)
                .Count(row => cells.Forms[row] == CellForm.Text && MissingWords.IsTagged(cells.Texts[(int)cells.Values[row]]));
            yield return Note.Info(
                $"{Listing.Quoted(tags)} in column '{cells.Name}' was read as missing, "
                    + $"as in Stata and SAS: {Numerals.Count(count, "row")}, "
                    + $"first at {describeRow(FirstRow(cells, tags[0]))}. If it is a label, add --text {cells.Name}."
            );
        }
    }

    /// <summary>NA may be North America or Namibia where the other labels are such codes, or where gaps are marked another way.</summary>
    private IEnumerable<Note> TokenWarning(ColumnCells cells, List<string> words)
    {
        bool amongCodes = words.TrueForAll(word => word.Length == 2 && word.All(char.IsAsciiLetterUpper));
        if (cells.Missing.HasUsual && cells.Texts.Contains("NA") && (amongCodes || cells.Count(CellForm.Empty) > 0))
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
}
