using Dtr.Core;

namespace Dtr.Reports;

/// <summary>Draws the patients' flow down the page, a band for each stage, so that any number of stages fits.</summary>
internal static class FlowSvg
{
    private const double Width = 680;
    private const double Left = 84;
    private const double BandHeight = 34;
    private const double Spacing = 8;

    public static Markup Draw(Fit fit, PatientFlow flow)
    {
        double step = BandHeight + (fit.Stages.Count > 4 ? 34 : 64);
        int mostBoxes = flow.Counts.Max(counts => counts.Count(count => count > 0));
        double spacing = Math.Min(Spacing, 100.0 / mostBoxes);
        double scale = (Width - Left - (spacing * (mostBoxes - 1))) / fit.Sample.Patients;
        List<double[]> starts = [.. flow.Counts.Select(counts => Starts(counts, scale))];
        var svg = new Markup();
        foreach ((int place, StageFit stage) in fit.Stages.Index())
        {
            double top = place * step;
            svg.Add($"<text y=\"{top + 14}\" font-weight=\"600\">Stage {stage.Number}</text>");
            svg.Add($"<text y=\"{top + 29}\" fill=\"{Pen.Soft}\">{Svg.Fit(stage.Treatment, Left - 6)}</text>");
            if (place < flow.Moves.Count)
            {
                var upper = new Edge([.. starts[place]], top + BandHeight);
                var lower = new Edge([.. starts[place + 1]], top + step);
                DrawRibbons(svg, stage, flow.Moves[place], scale, upper, lower);
            }

            foreach ((int option, int count) in flow.Counts[place].Index().Where(each => each.Item > 0))
            {
                DrawBox(svg, PenOf(stage, option), count, new Point(starts[place][option], top), count * scale);
            }
        }

        return Svg.Frame(
            Width,
            ((fit.Stages.Count - 1) * step) + BandHeight,
            "Patients by the treatment received at each stage",
            svg
        );
    }

    private static Pen PenOf(StageFit stage, int option) =>
        PatientFlow.Groups(stage).ElementAtOrDefault(option) is { } name
            ? Pen.OfOption(option, name)
            : new Pen("#aab3bd", PatientFlow.NoChoice);

    /// <summary>The left edge of each box, with the spare room shared out between them.</summary>
    private static double[] Starts(int[] counts, double scale)
    {
        int gaps = counts.Count(count => count > 0) - 1;
        double spare = Width - Left - (scale * counts.Sum());
        double at = Left + (gaps == 0 ? spare / 2 : 0);
        var starts = new double[counts.Length];
        foreach ((int option, int count) in counts.Index().Where(each => each.Item > 0))
        {
            starts[option] = at;
            at += (count * scale) + (spare / Math.Max(1, gaps));
        }

        return starts;
    }

    private static void DrawBox(Markup svg, Pen pen, int count, Point corner, double width)
    {
        string number =
            Svg.Measure($"n = {Digits.Whole(count)}") + 4 <= width ? $"n = {Digits.Whole(count)}" : Digits.Whole(count);
        svg.Add($"<g><title>{pen.Name}: {Numerals.Count(count, "patient")}</title>");
        svg.Add($"<rect x=\"{corner.X}\" y=\"{corner.Y}\" width=\"{Math.Max(width, 1)}\" height=\"{BandHeight}\" rx=\"2\" ");
        svg.Add($"fill=\"{pen.Colour}\" fill-opacity=\"0.7\"/>");
        if (Svg.Measure(number) + 4 <= width)
        {
            string name = Svg.Fit(pen.Name, (width - 4) / Svg.Bold);
            double middle = corner.X + (width / 2);
            svg.Add($"<text x=\"{middle}\" y=\"{corner.Y + 14}\" text-anchor=\"middle\" font-weight=\"600\">{name}</text>");
            svg.Add($"<text x=\"{middle}\" y=\"{corner.Y + 29}\" text-anchor=\"middle\">{number}</text>");
        }

        svg.Add($"</g>");
    }

    private static void DrawRibbons(Markup svg, StageFit stage, int[,] moves, double scale, Edge upper, Edge lower)
    {
        double bend = (upper.Y + lower.Y) / 2;
        for (int from = 0; from < moves.GetLength(0); from++)
        {
            for (int to = 0; to < moves.GetLength(1); to++)
            {
                double width = moves[from, to] * scale;
                (double start, double end) = (upper.Take(from, width), lower.Take(to, width));
                if (moves[from, to] > 0)
                {
                    svg.Add($"<path d=\"M{start},{upper.Y}C{start},{bend} {end},{bend} {end},{lower.Y}h{width}")
                        .Add($"C{end + width},{bend} {start + width},{bend} {start + width},{upper.Y}Z\" ")
                        .Add($"fill=\"{PenOf(stage, from).Colour}\" fill-opacity=\"0.28\">")
                        .Add($"<title>{Numerals.Count(moves[from, to], "patient")}</title></path>");
                }
            }
        }
    }

    /// <summary>One side of a stage's band, with the place on each box where the next ribbon starts.</summary>
    private sealed record Edge(double[] Next, double Y)
    {
        public double Take(int box, double width)
        {
            double start = Next[box];
            Next[box] += width;
            return start;
        }
    }
}
