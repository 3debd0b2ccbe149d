using Dtr.Core;

namespace Dtr.IO;

/// <summary>The rows below the header that are patients. Totals, remarks and any second table are left out, each with a warning.</summary>
internal sealed class PatientRows(IRowSource source, TableLayout layout)
{
    public const int MostFooters = 20;

    /// <summary>Remarks among the patients are named one by one up to this many.</summary>
    private const int MostRemarks = 5;

    private readonly List<Row> footers = [];
    private int remarks;

    /// <summary>What the latest reading left out.</summary>
    public List<Note> Notes { get; } = [];

    /// <summary>Possible footers are held back until a later row shows what they were.</summary>
    public IEnumerable<Row> Read()
    {
        footers.Clear();
        Notes.Clear();
        remarks = 0;
        var patientLabels = new HashSet<string>();
        int? usualGap = null;
        bool started = false;
        using IEnumerator<Row> rows = source.Rows().Where(row => row.Line >= layout.FirstLine).GetEnumerator();
        while (rows.MoveNext())
        {
            Row row = rows.Current;

            // Some files have an empty line after every row.
            bool followsGap = started && row.Gap > usualGap;
            bool isRemark = layout.IsRemark(row, followsGap);
            if (followsGap && (isRemark || layout.IsHeading(row)))
            {
                Notes.AddRange(footers.Select(FooterNote));
                Notes.Add(SkipRest(rows));
                yield break;
            }

            usualGap = Math.Min(usualGap ?? row.Gap, row.Gap);
            bool suspect = layout.MayBeFooter(row, footers.Count > 0) && !patientLabels.Contains(row[0].ToString());
            if ((isRemark || (suspect && started)) && footers.Count < MostFooters)
            {
                footers.Add(row.Copy());
                continue;
            }

            foreach (Row held in footers)
            {
                if (!SkipsRemark(held))
                {
                    patientLabels.Add(held[0].ToString());
                    yield return held;
                }
            }

            footers.Clear();
            if (suspect)
            {
                patientLabels.Add(row[0].ToString());
            }

            if (!isRemark || !SkipsRemark(row))
            {
                started = true;
                yield return row;
            }
        }

        Notes.AddRange(footers.Select(FooterNote));
    }

    private static string Start(Row row) => CellText.Quote(row.Texts.First(text => text.Length > 0));

    private bool SkipsRemark(Row row)
    {
        if (!layout.IsRemark(row))
        {
            return false;
        }

        if (++remarks <= MostRemarks)
        {
            Notes.Add(
                Note.Warning(
                    $"The text on {source.Unit} {row.Line} was skipped as a heading or a remark: {Start(row)}. "
                        + "The rows below it were read as patients; if they are another table, remove them."
                        + (remarks == MostRemarks ? " Any further such text was skipped too." : "")
                )
            );
        }

        return true;
    }

    private Note SkipRest(IEnumerator<Row> rows)
    {
        Row first = rows.Current.Copy();
        int below = 0;
        while (rows.MoveNext())
        {
            below++;
        }

        return below == 0
            ? FooterNote(first)
            : Note.Warning(
                $"The table was taken to end at the gap above {source.Unit} {first.Line}, "
                    + $"so {Start(first)} and the {Numerals.Count(below, "row")} "
                    + $"below it were left out as a second table or notes. "
                    + $"If they are patients to analyse, remove {source.Unit} {first.Line}."
            );
    }

    private Note FooterNote(Row row) =>
        Note.Warning($"The text on {source.Unit} {row.Line} was skipped as a total or a footnote: {Start(row)}.");
}
