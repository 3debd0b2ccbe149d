namespace Dtr.Core;

/// <summary>Combines one check's findings at several stages into one message.</summary>
internal static class StageFindings
{
    private const int MostSpeltOut = 4;

    /// <summary>One warning that gives each stage's finding and then what they have in common; none without a finding.</summary>
    public static IEnumerable<Note> Warn(IEnumerable<(BoundStage Stage, string Finding)> findings, string advice, Doubt doubt) =>
        Join(findings) is { Length: > 0 } found ? [Note.Warning($"{found} {advice}".TrimEnd(), doubt)] : [];

    public static IEnumerable<Note> Inform(IEnumerable<(BoundStage Stage, string Finding)> findings, string advice) =>
        Join(findings) is { Length: > 0 } found ? [Note.Info($"{found} {advice}")] : [];

    /// <summary>Each finding after the stages that share it. A long list is cut short.</summary>
    private static string Join(IEnumerable<(BoundStage Stage, string Finding)> findings)
    {
        List<IGrouping<string, BoundStage>> groups = [.. findings.GroupBy(each => each.Finding, each => each.Stage)];
        IEnumerable<string> sentences = groups.Take(MostSpeltOut).Select(group => $"{Title([.. group])}: {group.Key}");
        List<BoundStage> others = [.. groups.Skip(MostSpeltOut).SelectMany(group => group)];
        return string.Join(' ', others.Count == 0 ? sentences : sentences.Append($"{Title(others)}: Likewise."));
    }

    private static string Title(List<BoundStage> stages)
    {
        List<int> numbers = [.. stages.Select(stage => stage.Number).Distinct().Order()];
        return numbers.Count == 1 ? stages[0].Title
            : numbers.Count > 2 && numbers[^1] - numbers[0] == numbers.Count - 1 ? $"Stages {numbers[0]} to {numbers[^1]}"
            : $"Stages {Listing.Of(numbers.Select(number => Numerals.Exact(number)))}";
    }
}
