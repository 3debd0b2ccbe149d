using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Draws a trial's design from left to right, with a row for each path and a count in each box.</summary>
internal sealed class DesignSvg
{
    private const int LineLength = 26;
    private const int MostLines = 3;
    private const double LineHeight = 15;
    private const double Padding = 8;
    private const double BranchLength = 56;
    private const double Radius = 9;
    private const string GroupColour = "#aab3bd";

    private readonly Markup svg = new();
    private readonly Model model;
    private readonly double[] widths;
    private readonly double rowHeight;
    private int rows;

    private DesignSvg(TrialPath root, Model model)
    {
        this.model = model;
        (int Depth, List<string> Lines)[] boxes = [.. Walk(root, 0)];
        widths =
        [
            .. boxes.GroupBy(box => box.Depth).OrderBy(level => level.Key).Select(level => level.Max(box => Width(box.Lines))),
        ];
        rowHeight = boxes.Max(box => Height(box.Lines)) + 8;
    }

    public static Markup Draw(TrialPath root, Model model)
    {
        var drawing = new DesignSvg(root, model);
        drawing.DrawPath(root, 0);
        double width = drawing.LeftOf(drawing.widths.Length) - BranchLength + 1;
        return Svg.Frame(
            width,
            drawing.rows * drawing.rowHeight,
            "The trial's design, with the patients on each path",
            drawing.svg
        );
    }

    private static double Width(List<string> lines) => (Svg.Bold * lines.Max(line => Svg.Measure(line))) + (2 * Padding);

    private static double Height(List<string> lines) => (lines.Count * LineHeight) + Padding + 2;

    private IEnumerable<(int Depth, List<string> Lines)> Walk(TrialPath path, int depth) =>
        path.Next.SelectMany(next => Walk(next, depth + 1)).Prepend((depth, Lines(path)));

    private string Text(TrialPath path) =>
        path.Received is { } received ? $"{model.Stages[received.Stage - 1].Treatment}: {path.Label}" : path.Label;

    private List<string> Lines(TrialPath path) =>
        [
            .. TextWidth.Wrap(TextWidth.Shorten(TerminalText.Safe(Text(path)), MostLines * LineLength), LineLength),
            Numerals.Count(path.Patients, "patient"),
        ];

    private double LeftOf(int depth) => 1 + widths.Take(depth).Sum() + (depth * BranchLength);

    /// <summary>Returns the height of the box's middle.</summary>
    private double DrawPath(TrialPath path, int depth)
    {
        double[] branches = [.. path.Next.Select(next => DrawPath(next, depth + 1))];
        double middle = branches.Length == 0 ? (rows++ + 0.5) * rowHeight : (branches[0] + branches[^1]) / 2;
        if (branches.Length > 0)
        {
            DrawFork(depth, middle, branches, isRandom: branches.Length > 1 && path.Next[0].Received is not null);
        }

        DrawBox(path, depth, middle);
        return middle;
    }

    private void DrawFork(int depth, double middle, double[] branches, bool isRandom)
    {
        double to = LeftOf(depth + 1);
        double fork = to - (BranchLength / 2);
        svg.Add($"<path d=\"M{to - BranchLength},{middle}H{fork}M{fork},{branches[0]}V{branches[^1]}");
        Array.ForEach(branches, branch => svg.Add($"M{fork},{branch}H{to}"));
        svg.Add($"\" fill=\"none\" stroke=\"{Pen.Soft}\"/>");
        if (isRandom)
        {
            svg.Add($"<circle cx=\"{fork}\" cy=\"{middle}\" r=\"{Radius}\" fill=\"#ffffff\" stroke=\"{Pen.Ink}\"/>");
            svg.Add($"<text x=\"{fork}\" y=\"{middle + 4}\" text-anchor=\"middle\" font-weight=\"600\">R</text>");
        }
    }

    private void DrawBox(TrialPath path, int depth, double middle)
    {
        List<string> lines = Lines(path);
        string colour = path.Received is { } received ? Pen.OfOption(received.Arm, "").Colour : GroupColour;
        (double left, double top) = (LeftOf(depth), middle - (Height(lines) / 2));
        svg.Add(
            $"<g><title>{Text(path)}</title><rect x=\"{left}\" y=\"{top}\" width=\"{widths[depth]}\" height=\"{Height(lines)}\" rx=\"4\" "
        );
        svg.Add($"fill=\"{colour}\" fill-opacity=\"0.2\" stroke=\"{colour}\"/>");
        foreach ((int place, string line) in lines.Index())
        {
            int weight = path.Received is not null && place < lines.Count - 1 ? 600 : 400;
            svg.Add(
                $"<text x=\"{left + Padding}\" y=\"{top + 1.5 + ((place + 1) * LineHeight)}\" font-weight=\"{weight}\">{line}</text>"
            );
        }

        svg.Add($"</g>");
    }
}
