namespace Dtr.Core;

/// <summary>The text that programs write for a missing value.</summary>
internal static class MissingWords
{
    public static IReadOnlyList<string> Usual { get; } =
    ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", ".", "NULL", "null", "#NULL!"];

    /// <summary>Stata's .a to .z, and SAS's .A to .Z and ._, which also say why the value is missing.</summary>
    public static bool IsTagged(ReadOnlySpan<char> cell) => cell is ['.', char tag] && (char.IsAsciiLetter(tag) || tag == '_');
}
