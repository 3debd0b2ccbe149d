namespace Dtr.Core;

/// <summary>Writes the command that fits one replicate alone.</summary>
/// <param name="Scenario">The scenario as the command line names it.</param>
/// <param name="IsBuiltIn">Whether that is a built-in scenario, which <c>dtr fit</c> needs as a file.</param>
internal sealed record Replay(string Scenario, bool IsBuiltIn)
{
    /// <summary>For a study that came from shards or from code, whose scenario has no name.</summary>
    public static Replay Unnamed { get; } = new("SCENARIO", IsBuiltIn: false);

    public string Command(StudyOptions options, StudyCell cell, Method method, int replicate)
    {
        string[] changed =
        [
            .. options
                .Settings.Select(setting => setting.Name)
                .Union(options.Sweeps.SelectMany(axis => axis.Parameters).Select(swept => swept.Name)),
        ];
        string scenario = Quoting.ForShell(Scenario);
        string model = IsBuiltIn ? Quoting.ForShell($"{Scenario}-scenario.toml") : scenario;
        string generate = FormattableString.Invariant($"dtr generate {scenario} --seed {options.Seed} --replicate {replicate}");
        string fit = $"dtr fit - --model {model} --method {method.Key()}";
        return (IsBuiltIn ? $"dtr scenarios {scenario} > {model} && " : "")
            + $"{generate}{Settings(changed)} | {fit}{Settings(changed.Where(name => name != ScenarioCell.SizeName))}";

        string Settings(IEnumerable<string> names) =>
            string.Concat(names.Select(name => " --set " + Quoting.ForShell($"{name}={Numerals.Exact(cell[name])}")));
    }
}
