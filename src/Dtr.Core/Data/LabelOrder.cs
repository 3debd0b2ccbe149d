namespace Dtr.Core;

/// <summary>The order of levels and options: numbers by size, and text as R sorts it in English (a, A, b, B), on every machine.</summary>
internal static class LabelOrder
{
    public static int Compare(Cell a, Cell b)
    {
        if (a.Text is null || b.Text is null)
        {
            return a.Number.CompareTo(b.Number);
        }

        int order = string.CompareOrdinal(a.Text.ToLowerInvariant(), b.Text.ToLowerInvariant());
        return order != 0 ? order : string.CompareOrdinal(b.Text, a.Text);
    }
}
