using System.Globalization;

namespace Dtr.Core;

/// <summary>Recognises the patients that a regime was fitted to, in any order or format, and keeps nothing from which one could be recovered.</summary>
/// <param name="Columns">The columns that the digests cover.</param>
/// <param name="Digests">Of all the rows of the data, and of those that were analysed.</param>
internal sealed record DataDigest(ValueList<string> Columns, ValueList<string> Digests)
{
    public static DataDigest Of(ValueList<string> columns, Table whole, Table analysed) =>
        new(
            columns,
            whole.RowCount == analysed.RowCount ? [Digest(whole, columns)] : [Digest(whole, columns), Digest(analysed, columns)]
        );

    public bool Matches(Table table) =>
        Columns.All(name => table.Find(name) is not null) && Digests.Contains(Digest(table, Columns));

    /// <summary>The sum of a hash of each row.</summary>
    private static string Digest(Table table, ValueList<string> columns)
    {
        ulong[] hashes = new ulong[table.RowCount];
        foreach (Column column in columns.Select(name => table.Find(name)!))
        {
            var labels = new Dictionary<string, ulong>();
            double[]? numbers = column.Kind == ColumnKind.Text ? column.Times?.Days : column.Numbers;
            for (int row = 0; row < hashes.Length; row++)
            {
                ulong cell =
                    numbers is not null ? Hash(numbers[row])
                    : column.Texts[row] is not { } text ? Hash(double.NaN)
                    : labels.TryGetValue(text, out ulong known) ? known
                    : labels[text] = Hash(text);
                hashes[row] = Mix(hashes[row] + cell);
            }
        }

        return hashes.Aggregate(0UL, (sum, hash) => sum + hash).ToString("x16", CultureInfo.InvariantCulture);
    }

    /// <summary>In single precision, which a spreadsheet or a Stata float leaves as it is.</summary>
    private static ulong Hash(double number) =>
        double.IsNaN(number) ? ulong.MaxValue : BitConverter.SingleToUInt32Bits((float)(number + 0.0));

    private static ulong Hash(string text) =>
        Numerals.TryParse(text, out double number)
            ? Hash(number)
            : text.ToUpperInvariant().Aggregate(1UL, (hash, letter) => Mix(hash + letter));

    /// <summary>One step of SplitMix64.</summary>
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
