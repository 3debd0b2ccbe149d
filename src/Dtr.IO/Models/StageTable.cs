using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads one <c>[[stage]]</c> of a model or scenario file.</summary>
internal static class StageTable
{
    public static readonly string[] Keys =
    [
        "treatment",
        "options",
        "dose",
        "main",
        "contrast",
        "curvature",
        "propensity",
        "eligible",
        "feasible",
        "variance",
        "dropout",
        "time",
        "censoring",
        "q",
        "start",
        "link",
        "flexible",
        "shared",
        "select",
        "penalty",
        "truth",
        "optimal",
    ];

    public static Stage Read(TomlValue table, string[] topKeys)
    {
        table.AllowOnly(Keys, key => key switch
            {
                "blip" => " Dtr calls it 'contrast'.",
                "lambda" => " Dtr calls it 'penalty'.",
                "tf" or "treatment_free" => " Dtr calls it 'main'.",
                "event" or "horizon" => " It belongs to survival: put it below a [survival] line, above the first [[stage]].",
                _ when topKeys.Contains(key) => " It belongs to the whole model: move it above the first [[stage]].",
                _ => null,
            });
        TomlValue treatment = table.Find("treatment")
            ?? throw table.Error("this stage has no treatment. Add treatment = \"COLUMN\".");
        if (table.Find("q") is not null && (table.Find("main") ?? table.Find("contrast")) is { } part)
        {
            throw part.Error($"'q' is the whole Q-function, so the stage cannot also have '{part.Key}'. Remove one.");
        }

        var stage = new Stage(treatment.Text().Trim());
        return stage with
        {
            Main = table.Find("main")?.Text() ?? stage.Main,
            Contrast = table.Find("contrast")?.Text() ?? stage.Contrast,
            Options = table.Find("options") is { } options
                ? [.. options.Items("[\"low\", \"high\"]").Select(option => option.Scalar())]
                : [],
            Propensity = new(table.Find("propensity") is { } propensity ? PropensityOf(propensity) : null),
            Dose = new(table.Find("dose") is { } dose ? RangeOf(dose) : null),
            Curvature = new(table.Find("curvature")?.Text()),
            Time = new(table.Find("time")?.Text().Trim()),
            Censoring = new(table.Find("censoring")?.Text()),
            Eligible = new(table.Find("eligible")?.Scalar()),
            Feasible = table.Find("feasible") is { } feasible ? ByOption(feasible, "{ high = \"egfr >= 60\" }") : [],
            Variance = new(table.Find("variance")?.Scalar()),
            Dropout = new(table.Find("dropout")?.Text()),
            QFunction = new(table.Find("q")?.Text()),
            Start = table.Find("start") is { } start ? ModelFile.Parameters(start) : [],
            Link = table.Find("link")?.Choice(("identity", Link.Identity), ("logit", Link.Logit)) ?? Link.Identity,
            Flexible = table.Find("flexible") is { } flexible ? FlexibleOf(flexible) : FlexibleParts.None,
            Shared = table.Find("shared") is { } shared ? SharedOf(shared) : [],
            Select = table.Find("select")?.Choice(("lasso", Selector.Lasso), ("none", Selector.None)) ?? Selector.None,
            Penalty = table.Find("penalty") is { } penalty ? penalty.Number() : Maybe.None<double>(),
        };
    }

    /// <summary>A table's entries by their labels. TOML splits a bare key such as 2.5 at its dot, so that is joined again.</summary>
    public static IEnumerable<(string Label, TomlValue Value)> Labelled(TomlValue table, string example) =>
        table
            .Entries(example)
            .SelectMany(entry =>
                entry.IsTable
                    ? Labelled(entry, example).Select(inner => ($"{entry.Key}.{inner.Label}", inner.Value))
                    : [(entry.Key.Trim(), entry)]
            );

    private static DoseRange RangeOf(TomlValue dose) =>
        dose.Items("[2, 7.5]") switch
        {
            [{ Content: double least }, { Content: double greatest }] when least >= greatest => throw dose.Error(
                "'dose' must give the least dose and then a greater one."
            ),
            [var least, var greatest] => new DoseRange(least.Scalar(), greatest.Scalar()),
            _ => throw dose.Expected("the least and the greatest dose, such as [2, 7.5]. For a few fixed doses, use options"),
        };

    private static Propensity PropensityOf(TomlValue value)
    {
        if (value.IsTable || value.IsList)
        {
            return new KnownPropensities(ByOption(value, "{ low = 0.25, high = 0.25 }"));
        }

        string text = value.Scalar();
        return text.StartsWith('~') ? new EstimatedPropensity(text) : new KnownPropensity(text);
    }

    private static ValueList<OptionExpression> ByOption(TomlValue table, string example) =>
        [.. Labelled(table, example).Select(entry => new OptionExpression(entry.Label, entry.Value.Scalar()))];

    private static ValueList<SharedTerm> SharedOf(TomlValue table) =>
        [.. Labelled(table, "{ effect = \"(Intercept)\" }").Select(entry => new SharedTerm(entry.Label, entry.Value.Scalar()))];

    private static FlexibleParts FlexibleOf(TomlValue value)
    {
        if (value.Content is not (string or List<TomlValue>))
        {
            throw value.Expected("\"q\", or a list of \"main\" and \"propensity\"");
        }

        return (value.Content as List<TomlValue> ?? [value])
            .Select(part =>
                part.Choice(
                    ("q", FlexibleParts.QFunction),
                    ("main", FlexibleParts.Main),
                    ("propensity", FlexibleParts.Propensity)
                )
            )
            .Aggregate(FlexibleParts.None, (parts, part) => parts | part);
    }
}
