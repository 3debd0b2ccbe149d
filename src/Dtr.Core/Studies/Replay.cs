namespace Dtr.Core;

/// <summary>Writes the commands that fit one replicate alone.</summary>
/// <param name="Scenario">The scenario as the command line names it.</param>
/// <param name="IsBuiltIn">Whether that is a built-in scenario, which <c>dtr fit</c> needs as a file.</param>
internal sealed record Replay(string Scenario, bool IsBuiltIn)
{
    /// <summary>For a study that came from shards or from code, whose scenario has no name.</summary>
    public static Replay Unnamed { get; } = new("SCENARIO", IsBuiltIn: false);

    /// <summary>Whether a fit depends on its seed, through the folds of a learner or of a cross-validated penalty.</summary>
    public static bool DrawsFolds(Model model, Method method) =>
        method == Method.Owl || ModelRules.Selects(model) || model.Stages.Any(stage => stage.Flexible != FlexibleParts.None);

    public ValueList<string> Commands(Model fitted, StudyOptions options, StudyCell cell, Method method, int replicate)
    {
        string[] changed =
        [
            .. options
                .Settings.Select(setting => setting.Name)
                .Union(options.Sweeps.SelectMany(axis => axis.Parameters).Select(swept => swept.Name)),
        ];
        string scenario = Quoting.ForShell(Scenario);
        string model = IsBuiltIn ? Quoting.ForShell($"{Scenario}-scenario.toml") : scenario;
        string data = FormattableString.Invariant($"replicate-{replicate}.csv");
        string generate = FormattableString.Invariant(
            $"dtr generate {scenario} --seed {options.Seed} --replicate {replicate}{Settings(changed)} --out {data}"
        );
        string fit =
            $"dtr fit {data} --model {model} --method {method.Key()}{Settings(changed.Except([ScenarioCell.SizeName]))}"
            + (method == Method.PolicyTree ? $" {SearchNotes.Flags(options.PolicyTree)}" : "")
            + (
                DrawsFolds(fitted, method)
                    ? FormattableString.Invariant($" --seed {PlainReplicates.NestedSeed(options.Seed, (uint)replicate)}")
                    : ""
            );
        return IsBuiltIn ? [$"dtr scenarios {scenario} > {model}", generate, fit] : [generate, fit];

        string Settings(IEnumerable<string> names) =>
            string.Concat(names.Select(name => " --set " + Quoting.ForShell($"{name}={Numerals.Exact(cell[name])}")));
    }
}
