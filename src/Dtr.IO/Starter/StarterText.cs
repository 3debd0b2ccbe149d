using System.Globalization;
using System.Text;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Writes a starter model as a model file with comments.</summary>
internal static class StarterText
{
    private const int CommentColumn = 36;

    public static string Write(StarterModel starter, Table table)
    {
        Model model = starter.Model;
        string[] lines =
        [
            Comment(
                $"A starter model for {(table.Source.Length > 0 ? table.Source : "the data")} ({Numerals.Count(starter.Patients, "patient")})."
            ),
            Comment(
                "Every line is a guess from the columns' names, values and order, so check each one. Above all, a stage may use"
            ),
            Comment("only what was known before its treatment was chosen."),
            .. Unused(model, table) is { Count: > 0 } unused
                ? [Comment($"Not used: {Listing.Of(unused)}.")]
                : Array.Empty<string>(),
            .. starter.Notes.Select(note => Comment(note.Message)),
            "",
            .. OutcomeLines(starter),
            Setting(
                "goal",
                JsonNames.Of(model.Goal),
                model.Goal == Goal.Maximize ? "or \"minimize\", if less is better" : "or \"maximize\", if more is better"
            ),
            Setting(
                "missing",
                "drop",
                model.Survival.HasValue ? "or \"error\"" : "or \"error\"; or \"ipw\", with a dropout formula in each stage"
            ),
            .. SamplingLines(starter.Sampling),
            .. model.Stages.Zip(starter.Stages).SelectMany(pair => StageLines(pair.First, pair.Second)),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static List<string> Unused(Model model, Table table)
    {
        var catalog = new Catalog(table, [], []);
        Results.Catch(() => new ModelBinder(model with { Imputation = default }, catalog, []).Bind(null));
        IEnumerable<string> used = catalog.Used.Columns.Select(column => column.Name).Concat(model.Imputation.AsEnumerable());
        return [.. table.Columns.Select(column => column.Name).Except(used)];
    }

    private static IEnumerable<string> OutcomeLines(StarterModel starter)
    {
        if (starter.Time is not { } time)
        {
            yield return Setting("outcome", starter.Model.Outcome, "a column, or an expression in the columns");
            yield break;
        }

        Survival survival = starter.Model.Survival.Value;
        yield return Comment(
            "The outcome is the mean time free of the event, up to the horizon. The time runs from the first decision."
        );
        yield return SurvivalColumns.Setting(survival, Quote);
        yield return Comment(
            survival.Censoring.HasValue
                ? "censoring has what plainly predicts being censored before the horizon. strata() gives each level its own hazard; any other term is a Cox model's."
                : "No baseline covariate plainly predicts being censored. If one should, add a Cox model: censoring = \"~ TERMS\"."
        );
        if (time.IsSum)
        {
            yield return Comment(
                "For the accelerated failure time form, which assumes more, leave only the event in survival, and give each stage its"
            );
            yield return Comment(
                $"own time, as in time = {Quote(Deparser.Name(time.Columns[0].Name))}, and a censoring formula."
            );
        }
    }

    private static IEnumerable<string> SamplingLines(SamplingGuess sampling)
    {
        if (sampling.Imputation is { } imputation)
        {
            yield return Setting("imputation", imputation, "each completed data set is fitted, and the results are pooled");
        }

        if (sampling.Weights is { } weights)
        {
            yield return "# " + Setting("weights", weights, "if it is a sampling weight");
        }

        if (sampling.Cluster is { } cluster)
        {
            yield return "# " + Setting("cluster", cluster, "if patients were sampled or randomised by it");
        }
    }

    private static IEnumerable<string> StageLines(Stage stage, StageGuess guess)
    {
        string[] options = [.. guess.Decision.Options.Select(option => Quote(option.Label))];
        string listed = $"options = [{string.Join(", ", options)}]";
        yield return "";
        yield return "[[stage]]";
        yield return Setting("treatment", stage.Treatment, "the column of the treatment received");
        yield return guess.Decision.Range is { } range
            ? Annotate($"dose = [{range.Least}, {range.Greatest}]", "the least and the greatest that the rule may give")
        : stage.Options.Count > 0 ? Annotate(listed, "the first is the reference")
        : Annotate($"# {listed}", $"once you have checked that '{guess.Decision.DoubtfulOption}' is one");
        yield return Setting("main", stage.Main, "what predicts the outcome, and each earlier treatment's effect");
        if (guess.LeftOut.Count > 0)
        {
            yield return Comment(
                $"To keep the terms few, main leaves out {Listing.Of(guess.LeftOut)}. Add any that drove the choice of treatment."
            );
        }

        yield return Setting("contrast", stage.Contrast, "what the treatment's effect depends on: the rule uses these");
        if (guess.Suggested.Count > 0)
        {
            yield return Comment(
                $"These data suggested {Listing.Of(guess.Suggested)} for the contrast, so p-values from them overstate the evidence."
            );
        }

        if (stage.Curvature.HasValue)
        {
            yield return Setting("curvature", stage.Curvature.Value, "what the bend of the dose-response curve depends on");
        }

        yield return Setting(
            "propensity",
            ((EstimatedPropensity)stage.Propensity.Value).Formula,
            stage.Dose.HasValue
                ? "what predicts the dose given; \"~ 1\" if it was randomised"
                : $"or, if randomised, the probability: {(options.Length <= 2 ? "0.5" : $"{{ {options[1]} = 0.25, ... }}")}"
        );
        yield return Annotate(
            stage.Eligible.HasValue
                ? $"eligible = {Quote(stage.Eligible.Value)}"
                : $"# eligible = {Quote(guess.Decision.PossiblyEligible ?? "CONDITION")}",
            "who faces this decision; the others stay in the earlier stages"
        );
        if (stage.Dose.HasValue)
        {
            yield break;
        }

        string conditions = string.Join(", ", stage.Feasible.Select(each => $"{Quote(each.Option)} = {Quote(each.Expression)}"));
        yield return stage.Feasible.Count > 0
            ? Annotate($"feasible = {{ {conditions} }}", "when an option is open: nobody else received it")
            : Annotate($"# feasible = {{ {options.LastOrDefault("OPTION")} = \"CONDITION\" }}", "when an option is open");
    }

    private static string Setting(string key, string value, string comment) => Annotate($"{key} = {Quote(value)}", comment);

    private static string Annotate(string line, string comment) => $"{line.PadRight(CommentColumn)}  {Comment(comment)}";

    /// <summary>A line break in a name would end the comment, and what followed would be read as a setting.</summary>
    private static string Comment(string text) =>
        "# " + string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (char letter in text)
        {
            quoted.Append(
                letter switch
                {
                    '"' or '\\' => $"\\{letter}",
                    _ when char.IsControl(letter) => "\\u" + ((int)letter).ToString("X4", CultureInfo.InvariantCulture),
                    _ => letter.ToString(),
                }
            );
        }

        return quoted.Append('"').ToString();
    }
}
