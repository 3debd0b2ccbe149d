namespace Dtr.Core;

/// <summary>Visits or imputations read as patients would fit without complaint, and with standard errors that are too small.</summary>
internal static class RepeatedPatients
{
    private static readonly string[] StageNames =
    [
        "STAGE",
        "VISIT",
        "TIME",
        "TIMEPOINT",
        "PERIOD",
        "PHASE",
        "WAVE",
        "WEEK",
        "MONTH",
        "DECISION",
        "VISITNUM",
        "AVISIT",
        "REDCAPEVENTNAME",
    ];

    /// <summary>As mice, Stata, SPSS and SAS name the copies of a data set.</summary>
    private static readonly string[] ImputationNames = [".imp", "X.imp", "_imp", "_mi_m", "_mj", "Imputation_", "_Imputation_"];

    private static readonly string[] SiteNames = ["SITE", "SITEID", "CENTRE", "CENTER", "CLINIC", "HOSPITAL", "STUDY", "TRIAL"];

    public static Table Warn(Table table) => Find(table) is { } note ? table with { Notes = [.. table.Notes, note] } : table;

    /// <summary>A warning if a column is named as imputation programs name their sets. It is quick enough for every fit.</summary>
    public static Note? OnStackedImputations(Table table)
    {
        Column? copies = table.Columns.FirstOrDefault(column =>
            ImputationNames.Contains(column.Name, StringComparer.OrdinalIgnoreCase) && Different(column) > 1
        );
        return copies is null ? null : Note.Warning($"Each row is taken as a patient. {Imputed(copies)}");
    }

    public static Note? Find(Table table)
    {
        if (OnStackedImputations(table) is { } stacked)
        {
            return stacked;
        }

        foreach (Column patient in Identifiers.OfPatients(table.Columns))
        {
            // A constant is the name of the study, as in CDISC's STUDYID.
            if (FirstRepeat(patient) is int row && Different(patient) > 1)
            {
                return Explain(table, patient, row);
            }
        }

        return null;
    }

    /// <summary>Whether a note is about repeats in a column, which are no fault if that column names the clusters.</summary>
    public static bool IsAbout(Note note, string column) =>
        note.Message.Contains(RepeatsIn(column), StringComparison.OrdinalIgnoreCase);

    private static string RepeatsIn(string column) => $" in '{column}' repeats on ";

    private static Note Explain(Table table, Column patient, int row)
    {
        string repeat = $"{Quoting.ForMessage(patient.TextAt(row))}{RepeatsIn(patient.Name)}{table.DescribeRow(row)}";
        List<Column> keys = [.. table.Columns.Where(column => column.Name != patient.Name && TellsApart(patient, column))];
        Column? stage = table.Columns.FirstOrDefault(column => StageNames.Contains(Identifiers.Bare(column.Name)));
        if (stage is null && keys.Find(key => SiteNames.Contains(Identifiers.Bare(key.Name))) is { } site)
        {
            return Note.Info($"{repeat}, but never within one '{site.Name}', so each row is taken as a different patient.");
        }

        stage ??= keys.MinBy(Different);
        string cause =
            keys.Find(key => Identifiers.Bare(key.Name) is "IMP" or "IMPNUM" or "IMPUTATION") is { } copies ? Imputed(copies)
            : stage is not null
                ? $"If there is a row for each patient and stage, add --long-id {patient.Name} --long-stage {stage.Name}."
            : "If rows were entered twice, remove the copies. "
                + "If there is a row for each patient and stage, add --long-id and --long-stage.";
        int patients = Values(patient).Count();
        return Note.Warning(
            $"Each row is taken as a patient, but {repeat}: "
                + $"{Numerals.Count(table.RowCount, "row")} have {Numerals.Count(patients, "identifier")}. {cause}"
        );
    }

    private static string Imputed(Column copies) =>
        $"The column '{copies.Name}' seems to number stacked imputations, so each patient counts several times and the standard errors are "
        + $"too small. To fit each imputation and pool the results by Rubin's rules, set imputation = \"{copies.Name}\" in the model.";

    /// <summary>Counts no further than the most stages there may be.</summary>
    private static int Different(Column column) => Values(column).Take(Limits.Stages + 1).Count();

    private static IEnumerable<Cell> Values(Column column) =>
        Enumerable.Range(0, column.Length).Select(row => column[row]).Where(cell => !cell.IsMissing).Distinct();

    /// <summary>Whether a column has few values, as visits do, and no patient has one of them twice.</summary>
    private static bool TellsApart(Column patient, Column column)
    {
        var seen = new HashSet<(Cell, Cell)>();
        return Different(column) <= Math.Min(Limits.Stages, column.Length / 2)
            && Enumerable
                .Range(0, column.Length)
                .All(row => patient[row].IsMissing || (!column[row].IsMissing && seen.Add((patient[row], column[row]))));
    }

    private static int? FirstRepeat(Column column)
    {
        if (column.Vocabulary?.Length == column.Length || Ascends(column))
        {
            return null;
        }

        return column.Kind == ColumnKind.Text ? FirstRepeat(column.Texts, column) : FirstRepeat(column.Numbers, column);
    }

    private static int? FirstRepeat<T>(T[] values, Column column)
    {
        var seen = new HashSet<T>(values.Length);
        for (int row = 0; row < values.Length; row++)
        {
            if (!seen.Add(values[row]) && !column[row].IsMissing)
            {
                return row;
            }
        }

        return null;
    }

    /// <summary>Most files are in order of their identifier, P9 before P10, which shows without a set that none repeats.</summary>
    private static bool Ascends(Column column)
    {
        (double[] numbers, string?[] texts) = (column.Numbers, column.Texts);
        int row = 1;
        while (row < numbers.Length && numbers[row - 1] < numbers[row])
        {
            row++;
        }

        while (row < texts.Length && texts[row - 1] is { } before && texts[row] is { } after && Precedes(before, after))
        {
            row++;
        }

        return row >= column.Length;
    }

    private static bool Precedes(string before, string after) =>
        before.Length == after.Length ? string.CompareOrdinal(before, after) < 0 : before.Length < after.Length;
}
