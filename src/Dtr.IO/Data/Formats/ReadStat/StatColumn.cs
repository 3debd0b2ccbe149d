using Dtr.Core;

namespace Dtr.IO;

/// <summary>Makes a column of a variable's cells, with its labels and what its display format says of dates.</summary>
internal sealed class StatColumn(DataFormat format, StatContents contents, StatText text, StatCells cells)
{
    private const int ListedCodes = 5;

    private StatVariable Variable => cells.Variable;

    public Column Build(int index)
    {
        string name = TypedFile.ColumnName(text.Decode(Variable.Name), index);
        if (Misread() is { } reason)
        {
            return TypedFile.Unreadable(name, cells.Count, $"{reason}, which ReadStat does not read correctly.");
        }

        double[] values = cells.Values.Length == cells.Count ? cells.Values : cells.Values[..cells.Count];
        Column column = Variable.IsText ? Texts(name, values) : StatDates.Read(format, Variable.Format, name, values);
        return column with
        {
            Label = text.Label(Variable.Label) ?? "",
            ValueLabels = column.Times is null ? ValueLabels() : [],
            Notes = [.. column.Notes, .. MissingNote(name), .. LostLabelsNote(name)],
        };
    }

    private string? Misread() =>
        format switch
        {
            DataFormat.SasTransport when !Variable.IsText && Variable.Width is < 3 or > 8 =>
                $"has numbers of length {Variable.Width}",
            DataFormat.Stata when contents.Header.Version == 119 && Variable.Width == 0 => "is a strL in Stata's format 119",
            _ => null,
        };

    private Column Texts(string name, double[] places)
    {
        string?[] labels = [.. cells.Texts.Texts.Select(text.Label)];
        Problem? fault = Column.FaultIn(name, StatText.Confusion(labels));
        return new Column(name, TextPool.Cells(places, labels)) { Fault = fault };
    }

    private ValueList<ValueLabel> ValueLabels() =>
        [
            .. contents
                .LabelSets.GetValueOrDefault(Variable.LabelSet, [])
                .Select(entry => new ValueLabel(text.Label(entry.Code), text.Label(entry.Label) ?? ""))
                .Where(entry => entry.Label.Length > 0 && !entry.Code.IsMissing && entry.Code.Text is not null == Variable.IsText)
                .DistinctBy(entry => entry.Code),
        ];

    private IEnumerable<Note> MissingNote(string name)
    {
        if (cells.MissingCount == 0)
        {
            yield break;
        }

        IEnumerable<string> codes = cells
            .MissingCodes.Take(ListedCodes)
            .Order(Comparer<Cell>.Create(LabelOrder.Compare))
            .Select(code => text.Decode(code.Label(ColumnKind.Number)));
        string listed = Listing.Of(cells.MissingCodes.Count > ListedCodes ? codes.Append("others") : codes);
        yield return Note.Info(
            $"In column '{name}' the file marks {listed} as missing: {Numerals.Count(cells.MissingCount, "cell")}."
        );
    }

    /// <summary>Stata allows this, and it is also what an old file looks like when it is cut between two sets of labels.</summary>
    private IEnumerable<Note> LostLabelsNote(string name)
    {
        if (format == DataFormat.Stata && Variable.LabelSet.Length > 0 && !contents.LabelSets.ContainsKey(Variable.LabelSet))
        {
            yield return Note.Info(
                $"Column '{name}' has the value labels '{text.Decode(Variable.LabelSet)}', which are not in the file. Its codes are shown bare."
            );
        }
    }
}
