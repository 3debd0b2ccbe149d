using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Draws a decision tree from left to right, a row for each leaf, which leaves room for long questions.</summary>
internal sealed class TreeSvg
{
    private const int LineLength = 28;
    private const int MostLines = 3;
    private const double LineHeight = 15;
    private const double Padding = 8;
    private const double BranchLength = 52;

    private readonly Markup svg = new();
    private readonly ValueList<string> options;
    private readonly double[] widths;
    private readonly double rowHeight;
    private readonly bool isSummary;
    private int leaves;

    private TreeSvg(DecisionNode root, ValueList<string> options, bool isSummary)
    {
        (this.options, this.isSummary) = (options, isSummary);
        (int Depth, List<string> Lines)[] nodes = [.. Walk(root, 0)];
        widths =
        [
            .. nodes
                .GroupBy(node => node.Depth)
                .OrderBy(level => level.Key)
                .Select(level => level.Max(node => BoxWidth(node.Lines))),
        ];
        rowHeight = nodes.Max(node => BoxHeight(node.Lines)) + 10;
    }

    /// <summary>A leaf has the colour that its place in <paramref name="options"/> has elsewhere in the report.</summary>
    /// <param name="tree">The tree.</param>
    /// <param name="options">The stage's options.</param>
    /// <param name="isSummary">False for a tree that is the rule itself, and so agrees with it.</param>
    public static Markup Draw(TreeSummary tree, ValueList<string> options, bool isSummary = true)
    {
        var drawing = new TreeSvg(tree.Root, options, isSummary);
        drawing.DrawNode(tree.Root, 0);
        double width = drawing.LeftOf(drawing.widths.Length) - BranchLength + 1;
        string title = isSummary ? "A decision tree that summarises the rule" : "The rule, a decision tree";
        return Svg.Frame(width, drawing.leaves * drawing.rowHeight, title, drawing.svg);
    }

    private IEnumerable<(int Depth, List<string> Lines)> Walk(DecisionNode node, int depth) =>
        node is DecisionSplit split
            ? [(depth, Lines(node)), .. Walk(split.Yes, depth + 1), .. Walk(split.No, depth + 1)]
            : [(depth, Lines(node))];

    private List<string> Lines(DecisionNode node)
    {
        string text = TextWidth.Shorten(TerminalText.Safe(Text(node)), MostLines * LineLength);
        return
        [
            .. TextWidth.Wrap(text, LineLength),
            .. node is DecisionLeaf leaf
                ? [isSummary ? FitWording.Leaf(leaf) : Numerals.Count(leaf.Patients, "patient")]
                : Array.Empty<string>(),
        ];
    }

    private static string Text(DecisionNode node) =>
        node is DecisionSplit split ? $"{split.Condition}?" : FitWording.Give((DecisionLeaf)node);

    private static double BoxWidth(List<string> lines) =>
        lines.Select((line, place) => Svg.Measure(line) * (place < lines.Count - 1 ? Svg.Bold : 1)).Max() + (2 * Padding);

    private static double BoxHeight(List<string> lines) => (lines.Count * LineHeight) + Padding + 2;

    private double LeftOf(int depth) => 1 + widths.Take(depth).Sum() + (depth * BranchLength);

    /// <summary>Returns the height of the node's middle.</summary>
    private double DrawNode(DecisionNode node, int depth)
    {
        if (node is not DecisionSplit split)
        {
            double row = (leaves++ + 0.5) * rowHeight;
            DrawBox(node, depth, row, Pen.OfOption(Math.Max(0, options.IndexOf(((DecisionLeaf)node).Option)), "").Colour);
            return row;
        }

        (double yes, double no) = (DrawNode(split.Yes, depth + 1), DrawNode(split.No, depth + 1));
        (double middle, double from, double to) = ((yes + no) / 2, LeftOf(depth) + BoxWidth(Lines(node)), LeftOf(depth + 1));
        double fork = to - BranchLength + 14;
        svg.Add($"<path d=\"M{from},{middle}H{fork}M{to},{yes}H{fork}V{no}H{to}\" fill=\"none\" stroke=\"{Pen.Soft}\"/>");
        svg.Add($"<text x=\"{fork + 8}\" y=\"{yes - 4}\" fill=\"{Pen.Soft}\">yes</text>");
        svg.Add($"<text x=\"{fork + 8}\" y=\"{no - 4}\" fill=\"{Pen.Soft}\">no</text>");
        DrawBox(node, depth, middle, "#aab3bd");
        return middle;
    }

    private void DrawBox(DecisionNode node, int depth, double middle, string colour)
    {
        List<string> lines = Lines(node);
        (double left, double height) = (LeftOf(depth), BoxHeight(lines));
        double width = node is DecisionLeaf ? widths[depth] : BoxWidth(lines);
        double top = middle - (height / 2);
        svg.Add($"<g><title>{Text(node)}</title><rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"4\" ");
        svg.Add($"fill=\"{colour}\" fill-opacity=\"0.2\" stroke=\"{colour}\"/>");
        foreach ((int place, string line) in lines.Index())
        {
            int weight = node is DecisionLeaf && place < lines.Count - 1 ? 600 : 400;
            svg.Add(
                $"<text x=\"{left + Padding}\" y=\"{top + 1.5 + ((place + 1) * LineHeight)}\" font-weight=\"{weight}\">{line}</text>"
            );
        }

        svg.Add($"</g>");
    }
}
