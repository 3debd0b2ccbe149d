namespace Dtr.Core;

/// <summary>A stretch of a formula or expression, from <paramref name="Start"/> up to but not including <paramref name="End"/>.</summary>
internal readonly record struct TextSpan(int Start, int End)
{
    public TextSpan To(TextSpan last) => new(Start, last.End);
}

/// <summary>The text of a formula, an expression or a generator, which makes errors that point into it.</summary>
internal sealed record SourceText(string Text)
{
    private const int Context = 50;

    public string this[TextSpan span] => Text[span.Start..span.End];

    public ProblemException Error(TextSpan span, string message)
    {
        int lineStart = span.Start == 0 ? 0 : Text.LastIndexOf('\n', span.Start - 1) + 1;
        int lineEnd = Text.IndexOf('\n', span.Start) is >= 0 and int found ? found : Text.Length;
        int markEnd = Math.Min(Math.Min(span.End, lineEnd), span.Start + Context);
        int from = Math.Max(lineStart, span.Start - Context);
        int to = Math.Min(lineEnd, markEnd + Context);

        string before = from > lineStart ? "..." : "";
        string shown = before + Text[from..to].Replace('\t', ' ').TrimEnd() + (to < lineEnd ? "..." : "");
        string marks = new string(' ', before.Length + span.Start - from) + new string('^', Math.Max(1, markEnd - span.Start));
        return ProblemException.Model($"{message}\n    {shown}\n    {marks}");
    }
}
