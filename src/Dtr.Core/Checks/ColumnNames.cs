namespace Dtr.Core;

/// <summary>What a column's name suggests about it.</summary>
internal static class ColumnNames
{
    private static readonly string[] ResponseStems =
    [
        "RESPOND",
        "RESPONS",
        "NONRESP",
        "REMISS",
        "REMIT",
        "ELIGIB",
        "RERAND",
        "RELAPS",
    ];

    /// <summary>The name's words in capitals, split at whatever is no letter and where a small letter meets a capital.</summary>
    public static string[] Words(string name) =>
        string.Concat(
                name.Select(
                    (letter, place) =>
                        !char.IsLetter(letter) ? " "
                        : place > 0 && char.IsUpper(letter) && char.IsLower(name[place - 1]) ? $" {letter}"
                        : $"{char.ToUpperInvariant(letter)}"
                )
            )
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>What the columns of one measure at several times have in common: QIDS for qids_entry and qids2.</summary>
    public static string Stem(string name) => Words(name).FirstOrDefault("");

    /// <summary>Whether it seems to record a response to earlier treatment, or who was randomised again.</summary>
    public static bool IsResponse(string name) =>
        Words(name) is var words
        && (
            words is ["R" or "NR"]
            || words.Any(word => word == "RESP" || ResponseStems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal)))
        );
}
