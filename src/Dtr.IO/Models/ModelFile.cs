using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads a model file. A scenario file is one too, so that generated data can be fitted with it.</summary>
internal static class ModelFile
{
    private static readonly string[] Keys =
    [
        "outcome",
        "survival",
        "goal",
        "missing",
        "weights",
        "cluster",
        "imputation",
        "stage",
        "parameters",
        "n",
        "generate",
        "cluster_size",
        "format",
    ];

    public static Model Read(string path) => Parse(InputFile.ReadText(path), path);

    public static Model Parse(string text, string name = "model")
    {
        TomlValue root = Document(text, name);
        Model model = From(root);

        // A scenario's formulas may use its n.
        return root.Find("n") is { } patients && model.Parameters.All(parameter => parameter.Name != ScenarioCell.SizeName)
            ? model with
            {
                Parameters = [.. model.Parameters, new Parameter(ScenarioCell.SizeName, patients.Number())],
            }
            : model;
    }

    internal static TomlValue Document(string text, string name) =>
        text.AsSpan().TrimStart().StartsWith('{')
            ? throw ProblemException.Model(
                $"{name}: this is JSON, such as a saved regime. A model is a TOML file; `dtr init DATA` writes one."
            )
            : TomlDocument.Parse(text, name);

    internal static Model From(TomlValue root)
    {
        root.AllowOnly(Keys, key => key switch
            {
                "rules" => " This is a rules file, which `dtr evaluate` takes as --regime.",
                _ when SurvivalTable.Keys.Contains(key) => " It belongs to survival: put it below a [survival] line.",
                _ when StageTable.Keys.Contains(key) => " It belongs to a stage: put it below a [[stage]] line.",
                _ => null,
            });

        // Stages come first, since a key that slipped below [[stage]] is the likeliest reason for a missing outcome.
        ValueList<Stage> stages = [.. Stages(root).Select(stage => StageTable.Read(stage, Keys))];
        ValueList<Parameter> parameters = root.Find("parameters") is { } table ? Parameters(table) : [];
        Survival? survival = root.Find("survival") is { } times ? SurvivalTable.Read(times, Keys) : null;
        TomlValue? outcome = root.Find("outcome");
        if (outcome is null == survival is null)
        {
            throw outcome?.Error("survival takes the place of outcome. Remove one of them.")
                ?? root.Error("there is no outcome. Add outcome = \"COLUMN\" at the top of the file.");
        }

        return new Model(outcome?.Text().Trim() ?? "", stages)
        {
            Survival = new(survival),
            Goal = root.Find("goal") is { } goal ? GoalOf(goal) : Goal.Maximize,
            Missing = root.Find("missing")
                ?.Choice(("drop", MissingData.Drop), ("error", MissingData.Error), ("ipw", MissingData.Ipw))
                ?? MissingData.Drop,
            Weights = new(root.Find("weights")?.Text().Trim()),
            Cluster = new(root.Find("cluster")?.Text().Trim()),
            Imputation = new(root.Find("imputation")?.Text().Trim()),
            Parameters = parameters,
        };
    }

    internal static List<TomlValue> Stages(TomlValue root)
    {
        TomlValue stages = root.Find("stage")
            ?? throw root.Error("there is no stage. Add [[stage]], and below it treatment = \"COLUMN\".");
        if (stages.Content is not List<TomlValue> { Count: > 0 } list || !list.All(stage => stage.IsTable))
        {
            throw stages.Error("start each stage with [[stage]], in double brackets.");
        }

        return list.Count <= Limits.Stages
            ? list
            : throw list[Limits.Stages].Error($"there are more than {Limits.Stages} stages, the limit.");
    }

    internal static ValueList<Parameter> Parameters(TomlValue table) =>
        [
            .. table
                .Entries("{ name = 0.5 }")
                .Select(entry =>
                    entry.Content is string && Keys.Contains(entry.Key)
                        ? throw entry.Error(
                            $"'{entry.Key}' is read as part of '{table.Key}' here. Move it to the top of the file."
                        )
                        : new Parameter(entry.Key, entry.Number())
                ),
        ];

    private static Goal GoalOf(TomlValue goal) =>
        goal.Text().Trim().ToUpperInvariant() switch
        {
            "MAXIMISE" => Goal.Maximize,
            "MINIMISE" => Goal.Minimize,
            _ => goal.Choice(("maximize", Goal.Maximize), ("minimize", Goal.Minimize)),
        };
}
