using System.Text.RegularExpressions;

namespace Dtr.Core;

/// <summary>Turns the notes of several imputed data sets into one list, with each finding once.</summary>
internal static partial class ImputationNotes
{
    /// <summary>Notes that differ only in their figures are one finding. Unless every set has the very same, it says whose it is.</summary>
    public static IEnumerable<Note> Merge(IReadOnlyList<string> labels, IReadOnlyList<IEnumerable<Note>> notes)
    {
        var findings = labels
            .Zip(notes)
            .SelectMany(set => set.Second.Distinct().Select(note => (Set: set.First, Note: note)))
            .GroupBy(raised => Figure().Replace(raised.Note.Message, "#"));
        foreach (var finding in findings)
        {
            string first = finding.First().Set;
            int others = finding.DistinctBy(raised => raised.Set).Count() - 1;
            string whose =
                others == 0
                    ? $"Only in imputation {first} of the {labels.Count}."
                    : $"In imputation {first}, and likewise in {others} of the other {labels.Count - 1}.";
            foreach ((_, Note note) in finding.Where(raised => raised.Set == first))
            {
                bool isCommon = finding.Count(raised => raised.Note == note) == labels.Count;
                yield return isCommon ? note : note with { Message = $"{note.Message} ({whose})" };
            }
        }
    }

    /// <summary>A number that is not part of a name or a stage's title, with the noun that it may make plural.</summary>
    [GeneratedRegex(@"(?<![\w.']|Stages? )-?\d+([.,]\d+)*(e[-+]?\d+)?( (patient|row|cell|value|other)s?\b)?")]
    private static partial Regex Figure();
}
