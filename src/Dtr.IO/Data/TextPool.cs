using System.Text;

namespace Dtr.IO;

/// <summary>Numbers the different texts of a column, so that each is stored and cleaned once.</summary>
internal sealed class TextPool
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> places = new Dictionary<string, int>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private char[] decoded = [];

    /// <summary>The different texts, in order of appearance.</summary>
    public List<string> Texts { get; } = [];

    public int PlaceOf(ReadOnlySpan<char> text)
    {
        if (!places.TryGetValue(text, out int place))
        {
            place = Texts.Count;
            Texts.Add(text.ToString());
            places.Dictionary.Add(Texts[place], place);
        }

        return place;
    }

    public int PlaceOf(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        if (decoded.Length < bytes.Length)
        {
            decoded = new char[2 * bytes.Length];
        }

        return PlaceOf(decoded.AsSpan(0, encoding.GetChars(bytes, decoded)));
    }

    /// <summary>The cells of a column that holds places among <paramref name="labels"/>, with NaN for missing.</summary>
    public static string?[] Cells(double[] places, string?[] labels) =>
        Array.ConvertAll(places, place => double.IsNaN(place) ? null : labels[(int)place]);
}
