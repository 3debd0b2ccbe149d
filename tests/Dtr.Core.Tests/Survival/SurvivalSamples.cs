using Dtr.IO;

namespace Dtr.Core.Tests;

/// <summary>A study with an option, then a dose for those who relapse, and a censored time.</summary>
internal static class SurvivalSamples
{
    public static Table Patients { get; } = DataFile.Read(Repository.File("tests/data/r/survival.csv"));

    public static ValueList<Stage> Stages { get; } =
    [
        new("a")
        {
            Main = "~ x",
            Contrast = "~ x",
            Propensity = Propensity.Estimated("~ x"),
        },
        new("dose")
        {
            Main = "~ z + t1",
            Contrast = "~ z",
            Propensity = Propensity.Estimated("~ z"),
            Dose = DoseRange.Between(3, 7),
            Eligible = "relapsed == 1",
        },
    ];

    public static Model KaplanMeier { get; } = Model.OfSurvival(Survival.RestrictedMean("died", "time", 4), Stages);

    public static Model WithCox { get; } = KaplanMeier.With(survival => survival with { Censoring = "~ x + a" });

    public static Model Accelerated { get; } =
        Model.OfSurvival(
            new Survival("died"),
            Stages.Zip(["t1", "t2"], (stage, time) => stage with { Time = time, Censoring = "~ x" })
        );

    /// <summary>The first decision alone, whose regimes have weighted values.</summary>
    public static Model FirstStage { get; } = WithCox with { Stages = [Stages[0]] };

    public static Model Named(string name) =>
        name switch
        {
            "km" => KaplanMeier,
            "cox" => WithCox,
            "strata" => KaplanMeier.With(survival => survival with { Censoring = "~ x + strata(a)", CoxToHorizon = true }),
            _ => Accelerated,
        };

    public static Model With(this Model model, Func<Survival, Survival> change) =>
        model with
        {
            Survival = change(model.Survival.Value),
        };

    /// <summary>The contrast and curvature coefficients, stage 1 first.</summary>
    public static Estimate[] Effects(this Fit fit) =>
        [.. fit.Stages.SelectMany(stage => stage.Contrast.Concat(stage.Curvature)).Select(row => row.Estimate)];

    public static string Warnings(this Fit fit) =>
        string.Join('\n', fit.Notes.Where(note => note.Level == NoteLevel.Warning).Select(note => note.Message));

    public static Table Scaled(this Table table, double factor, params string[] columns) =>
        columns.Aggregate(table, (scaled, name) => scaled.With(name, row => factor * table.Number(name, row)));

    public static Table WithCell(this Table table, string name, int row, double value) =>
        table.With(name, other => other == row ? value : table.Number(name, other));
}
