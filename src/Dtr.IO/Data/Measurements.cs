using System.Buffers;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Recognises measurements written as text, such as 12.5% or 72 kg, which would pass for a factor with a level for each.</summary>
internal static class Measurements
{
    private const string Signs = "%$\u20AC\u00A3\u00A5()- \u00A0";

    /// <summary>A column may mix kg and lb, or "1 year" and "2 years".</summary>
    private const int MostUnits = 6;

    private const int LongestUnit = 16;

    private static readonly SearchValues<char> NumberLetters = SearchValues.Create("0123456789.,+-\u2212 \u00A0");

    /// <summary>The different words that are such measurements, if most are; otherwise none.</summary>
    public static List<string> Among(List<string> words)
    {
        List<string> found = words.FindAll(word => HasSigns(word) || !Unit(word).IsEmpty);
        bool fewUnits = !found.Select(word => Unit(word).ToString().ToUpperInvariant()).Distinct().Skip(MostUnits).Any();
        return found.Count > 0 && fewUnits && 2 * found.Count > words.Count(word => !NumberText.IsNumber(word)) ? found : [];
    }

    private static bool HasSigns(string word) => NumberText.IsNumber(word.AsSpan().Trim(Signs)) && !NumberText.IsNumber(word);

    /// <summary>What follows a number, if it could be a unit; otherwise empty. 12B and 3rd are labels.</summary>
    private static ReadOnlySpan<char> Unit(string word)
    {
        int end = word.AsSpan().IndexOfAnyExcept(NumberLetters);
        bool hasUnit =
            end > 0
            && word.Length - end <= LongestUnit
            && (char.IsLetter(word[end]) || word[end] is '\u00B0' or '/' or '\u00D7')
            && NumberText.IsNumber(word.AsSpan(0, end).TrimEnd())
            && !NumberText.IsNumber(word)
            && !(char.IsAsciiDigit(word[end - 1]) && word.AsSpan(end) is [>= 'A' and <= 'Z'] or "st" or "nd" or "rd" or "th")
            && TimeParser.Read(word).Kind == TimeKind.None;
        return hasUnit ? word.AsSpan(end) : default;
    }
}
