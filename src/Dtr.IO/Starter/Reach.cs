using Dtr.Core;

namespace Dtr.IO;

/// <summary>Describes the patients who died or were censored before a later decision, where no column of codes marks them.</summary>
internal static class Reach
{
    /// <summary>A group that holds exactly those of some rows whose treatment is missing, or is one filler; null if none is found.</summary>
    public static PatientGroup? Unreached(Column treatment, int[] rows, RoleGuess roles, int stage)
    {
        SurvivalTime time = roles.Survival!.Time;
        List<IGrouping<Cell, int>> cells = [.. rows.GroupBy(row => treatment[row])];
        int[] untreated = Array.FindAll(rows, treatment.IsMissingAt);
        if (untreated.Length == 0)
        {
            return cells
                .Where(cell => cells.Count > 2 && cell.Count() >= Subgroups.Few)
                .Select(cell => BeforeLandmark([.. cell], rows, time))
                .FirstOrDefault(group => group is not null);
        }

        IEnumerable<Column> witnesses = roles
            .KnownAt(stage)
            .Select(column => column.Column)
            .Concat(time.IsByStage ? time.Columns.Skip(stage).Take(1) : []);
        return BeforeLandmark(untreated, rows, time)
            ?? witnesses
                .Where(column => Array.TrueForAll(rows, row => column.IsMissingAt(row) == treatment.IsMissingAt(row)))
                .Select(Lacking)
                .LastOrDefault();
    }

    /// <summary>A decision at a set time is faced by all who are still followed then, and by nobody else.</summary>
    private static PatientGroup? BeforeLandmark(int[] untreated, int[] rows, SurvivalTime time)
    {
        double last = untreated.Max(row => time.Values[row]);
        double first = rows.Except(untreated).Select(row => time.Values[row]).DefaultIfEmpty().Min();
        if (last >= first || time.IsByStage)
        {
            return null;
        }

        double landmark = Numerals.Roundest(last, first);
        string text = Numerals.Exact(landmark);
        return new PatientGroup($"{time.Text} < {text}", $"{time.Text} >= {text}", row => time.Values[row] < landmark, []);
    }

    private static PatientGroup Lacking(Column column) =>
        new($"is.na({Deparser.Name(column.Name)})", $"!is.na({Deparser.Name(column.Name)})", column.IsMissingAt, []);
}
