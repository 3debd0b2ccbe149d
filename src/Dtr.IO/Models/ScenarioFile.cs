using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads a scenario file: a model file with <c>n</c>, <c>generate</c> and each stage's <c>truth</c> and <c>optimal</c>.</summary>
internal static class ScenarioFile
{
    public static Scenario Read(string path) => Parse(InputFile.ReadText(path), path);

    public static Scenario Parse(string text, string name = "scenario")
    {
        TomlValue root = ModelFile.Document(text, name);
        Model model = ModelFile.From(root);
        TomlValue generate = root.Find("generate")
            ?? throw root.Error(
                "this is a model, not a scenario. Add n = 200 and generate = \"\"\"...\"\"\" at the top of the file."
            );
        TomlValue patients = root.Find("n")
            ?? throw root.Error("there is no n, the patients in a replicate. Add n = 200 at the top of the file.");
        string statements = generate.Content is List<TomlValue> lines
            ? string.Join('\n', lines.Select(line => line.Text()))
            : generate.Text();
        ValueList<string> optimal = [.. ModelFile.Stages(root).Select(stage => stage.Find("optimal")?.Scalar().Trim() ?? "")];
        return new Scenario(model, patients.Whole(2, Limits.GeneratedPatients), statements)
        {
            Truth = [.. ModelFile.Stages(root).Zip(model.Stages, TruthOf)],
            Optimal = optimal.Any(rule => rule.Length > 0) ? optimal : [],
            ClusterSize = new(root.Find("cluster_size")?.Scalar().Trim()),
        };
    }

    private static ValueList<string> TruthOf(TomlValue table, Stage stage)
    {
        if (table.Find("truth") is not { } truth)
        {
            return [];
        }

        if (stage.Dose.HasValue && (truth.IsTable || truth.Items("[1, 0.5, -0.2]").Any(item => item.IsList)))
        {
            throw truth.Error(
                "a dose's 'truth' is one list: the contrast's coefficients and then the curvature's, as in [1, 0.5, -0.2]."
            );
        }

        List<TomlValue> lists = truth.IsTable ? ByOption(truth, stage) : truth.Items("[1, 0.5]");
        if (!truth.IsTable && !lists.Any(list => list.IsList))
        {
            lists = [truth];
        }

        List<List<TomlValue>> options = [.. lists.Select(list => list.Items("[1, 0.5], for each option but the reference"))];
        if (options.Any(option => option.Count != options[0].Count))
        {
            throw truth.Error(
                "'truth' must give every option the same number of coefficients, one for each term of the contrast."
            );
        }

        return [.. options.SelectMany(option => option).Select(coefficient => coefficient.Scalar())];
    }

    /// <summary>The table's lists in the order of the options, whatever their order in the file.</summary>
    private static List<TomlValue> ByOption(TomlValue truth, Stage stage)
    {
        List<(string Label, TomlValue Value)> given = [.. StageTable.Labelled(truth, "{ low = [1, 0.5] }")];
        if (stage.Options.Count == 0)
        {
            throw truth.Error(
                "'truth' by option needs the stage's 'options', to say which is the reference. Add them, or write a list."
            );
        }

        string[] compared = [.. stage.Options.Skip(1)];
        foreach ((string label, TomlValue value) in given.Where(entry => !compared.Any(option => IsSame(option, entry.Label))))
        {
            throw value.Error(
                IsSame(stage.Options[0], label)
                    ? $"'{label}' is the reference option, whose contrast is 0. Remove it from 'truth'."
                    : $"'{label}' in 'truth' is not one of the stage's options.{Spelling.Suggest(label, compared)}"
            );
        }

        return given.Count > compared.Length
            ? throw truth.Error("'truth' gives an option twice. Remove one.")
            :
            [
                .. compared.Select(option =>
                    given.Find(entry => IsSame(option, entry.Label)).Value
                    ?? throw truth.Error($"'truth' has no list for the option '{option}'.")
                ),
            ];
    }

    private static bool IsSame(string option, string label) =>
        option.Equals(label, StringComparison.OrdinalIgnoreCase)
        || (Numerals.TryParse(option, out double first) && Numerals.TryParse(label, out double second) && first == second);
}
