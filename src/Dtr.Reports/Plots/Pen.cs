using Dtr.Core;

namespace Dtr.Reports;

/// <summary>How a layer is drawn, and its name in the legend if it has one. Dashes and shapes repeat what colour says, for print.</summary>
internal sealed record Pen(string Colour, string Name = "", Dash Dash = Dash.Solid, Shape Shape = Shape.Circle)
{
    public const string Ink = "#1c2530";
    public const string Soft = "#55616e";
    public const string Faint = "#e6e9ed";

    /// <summary>Okabe and Ito's colours, which stay apart under every common kind of colour blindness.</summary>
    private static readonly string[] MethodColours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

    private static readonly string[] OptionColours =
    [
        "#56b4e9",
        "#e69f00",
        "#009e73",
        "#cc79a7",
        "#c9b800",
        "#0072b2",
        "#d55e00",
    ];

    /// <summary>Steps of the viridis scale, which is ordered by lightness.</summary>
    private static readonly string[] OrderedColours = ["#440154", "#414487", "#2a788e", "#22a884", "#6bbd45", "#c9a400"];

    public static int MostOrdered => OrderedColours.Length;

    public static Pen Reference { get; } = new(Soft);

    public static Pen Of(Method method) =>
        new(MethodColours[(int)method % MethodColours.Length], method.Short(), (Dash)((int)method % 4), (Shape)((int)method % 5));

    public static Pen OfOption(int place, string name) =>
        new(OptionColours[place % OptionColours.Length], name, (Dash)(place % 4));

    /// <summary>One of <paramref name="count"/> curves that have an order, of which there are at most <see cref="MostOrdered"/>.</summary>
    public static Pen Ordered(int place, int count, string name) =>
        new(
            OrderedColours[count == 1 ? 0 : place * (MostOrdered - 1) / (count - 1)],
            name,
            (Dash)(place % 2),
            (Shape)(place % 4)
        );
}

internal enum Dash
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

internal enum Shape
{
    Circle,
    Square,
    Triangle,
    Diamond,
    Ring,
}
