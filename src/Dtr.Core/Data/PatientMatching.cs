namespace Dtr.Core;

/// <summary>Matches the rows of each imputed data set with the patients of the first: by an identifier, or else by their order.</summary>
/// <param name="table">The stacked sets.</param>
/// <param name="identifier">The column that names the patients, if there is one.</param>
/// <param name="firstLabel">The first set's label.</param>
/// <param name="firstRows">The first set's rows.</param>
internal sealed class PatientMatching(Table table, Column? identifier, string firstLabel, int[] firstRows)
{
    private const string SamePatients = "Every imputation must hold the same patients.";

    /// <summary>A set's rows, in the order of the first set's patients. Rows with the same identifier keep their order.</summary>
    public int[] Align(string label, int[] rows)
    {
        if ((Surplus(firstLabel, firstRows, label, rows) ?? Surplus(label, rows, firstLabel, firstRows)) is { } difference)
        {
            throw ProblemException.Data($"The imputations differ in their patients: {difference}. {SamePatients}");
        }

        var waiting = rows.GroupBy(Patient).ToDictionary(patient => patient.Key, patient => new Queue<int>(patient));
        return Array.ConvertAll(firstRows, row => waiting[Patient(row)].Dequeue());
    }

    /// <summary>Stata's mlong style keeps the complete patients in imputation 0 alone, so leaving that out would lose them all.</summary>
    public void RequireNoOthers(string label, int[] incompleteData)
    {
        if (Surplus(label, incompleteData, firstLabel, firstRows) is { } difference)
        {
            throw ProblemException.Data(
                $"The imputations differ in their patients: {difference}. {SamePatients} "
                    + "That includes those who lacked nothing: in Stata, run 'mi convert flong' before saving."
            );
        }
    }

    private Cell Patient(int row) => identifier?[row] ?? Cell.Missing;

    /// <summary>In words, what one set has and another lacks; null if there is nothing.</summary>
    private string? Surplus(string label, int[] rows, string otherLabel, int[] otherRows)
    {
        if (identifier is null)
        {
            return rows.Length <= otherRows.Length
                ? null
                : $"imputation {label} has {Numerals.Count(rows.Length, "row")}, but imputation {otherLabel} has {Numerals.Count(otherRows.Length, "row")}";
        }

        ILookup<Cell, int> others = otherRows.ToLookup(Patient);
        List<IGrouping<Cell, int>> unmatched = [.. rows.GroupBy(Patient).Where(own => own.Count() > others[own.Key].Count())];
        if (unmatched.Count == 0)
        {
            return null;
        }

        IGrouping<Cell, int> patient = unmatched[0];
        string who = patient.Key.IsMissing ? "an empty cell" : Quoting.ForMessage(identifier.TextAt(patient.Last()));
        string where = $"imputation {label} ({table.DescribeRow(patient.Last())})";
        string how = others.Contains(patient.Key)
            ? $"is on {Numerals.Count(patient.Count(), "row")} of {where}, but on {others[patient.Key].Count()} of imputation {otherLabel}"
            : $"is in {where}, but not in imputation {otherLabel}";
        string more = unmatched.Count == 1 ? "" : $", and likewise for {Numerals.Count(unmatched.Count - 1, "other")}";
        return $"{who} in '{identifier.Name}' {how}{more}";
    }
}
