using Dtr.Core;

namespace Dtr.IO;

/// <summary>Describes the patients who died or were censored before a later decision, where no column of codes marks them.</summary>
internal static class Reach
{
    /// <summary>A group that holds all of the untreated patients and none of the treated; null if none is found.</summary>
    public static PatientGroup? Unreached(int[] untreated, int[] treated, SurvivalTime time, IEnumerable<Column> columns)
    {
        if (untreated.Length == 0 || treated.Length == 0)
        {
            return null;
        }

        // A decision at a set time is faced by those who are still followed then.
        (double last, double first) = (untreated.Max(row => time.Values[row]), treated.Min(row => time.Values[row]));
        if (last < first && !time.IsByStage)
        {
            double landmark = Numerals.Roundest(last, first);
            string text = Numerals.Exact(landmark);
            return new PatientGroup($"{time.Text} < {text}", $"{time.Text} >= {text}", row => time.Values[row] < landmark, []);
        }

        Column? witness = columns.LastOrDefault(column =>
            Array.TrueForAll(untreated, column.IsMissingAt) && !Array.Exists(treated, column.IsMissingAt)
        );
        return witness is null
            ? null
            : new PatientGroup(
                $"is.na({Deparser.Name(witness.Name)})",
                $"!is.na({Deparser.Name(witness.Name)})",
                witness.IsMissingAt,
                []
            );
    }
}
