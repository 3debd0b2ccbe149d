using Dtr.Core;

namespace Dtr.Reports;

/// <summary>What is said of a Monte Carlo study, in the terminal and on the page.</summary>
internal static class StudyWording
{
    public const string McseKey = "Monte Carlo standard errors are in parentheses.";

    public static string Title(string? scenarioName) =>
        string.IsNullOrEmpty(scenarioName) ? "Simulation" : $"Simulation of {scenarioName}";

    public static IEnumerable<string> Summary(Study study)
    {
        StudyCell first = study.Cells[0];
        string[] swept = SweptNames(study);
        string cells =
            swept.Length == 0 ? "" : $"{Numerals.Count(study.Cells.Count, "cell")} over {string.Join(", ", swept)}, each with ";
        string patients = swept.Contains("n") ? "" : $" of {Numerals.Count(first.Patients, "patient")}";
        yield return FormattableString.Invariant(
            $"{cells}{Numerals.Count(first.Replicates, "replicate")}{patients}, seed {study.Options.Seed}"
        );

        if (SurvivalWording.Outcome(study.Scenario.Model) is { } outcome)
        {
            yield return outcome;
        }

        Parameter[] constant = [.. first.Parameters.Where(parameter => !swept.Contains(parameter.Name))];
        if (constant.Length > 0)
        {
            yield return $"Parameters: {Phrases.Settings(constant)}";
        }

        if (study.Options.Methods.Contains(Method.PolicyTree))
        {
            yield return $"Tree search: {SearchNotes.Flags(study.Options.PolicyTree)}";
        }

        yield return $"Back end: {Phrases.Backend(study.Backend)}, {Phrases.Seconds(study.Seconds)}";
    }

    public static string[] SweptNames(Study study) =>
        [.. study.Options.Sweeps.SelectMany(axis => axis.Parameters).Select(swept => swept.Name)];

    public static string Cell(Study study, StudyCell cell) =>
        Phrases.Settings(SweptNames(study).Select(name => new Parameter(name, cell[name])));

    /// <summary>"Stage 2 (A2): S2", with the option where there are several, and the part for a dose.</summary>
    public static string Coefficient(Study study, CoefficientSummary coefficient)
    {
        Stage stage = study.Scenario.Model.Stages[coefficient.Stage - 1];
        string part =
            coefficient.IsCurvature ? ", curvature"
            : stage.Dose.HasValue ? ", contrast"
            : coefficient.Option.Select(option => $", option {option}").Or("");
        return $"{Phrases.Stage(coefficient.Stage, stage.Treatment)}{part}: {coefficient.Term}";
    }

    public static string CoefficientsTitle(Model model) =>
        (model.HasDoses ? "Contrast and curvature coefficients" : "Contrast coefficients")
        + (model.Survival.HasValue ? $" ({SurvivalWording.Scale(model)})" : "");

    /// <summary>What a true value is.</summary>
    public static string Mean(Model model) =>
        model.IsAcceleratedFailureTime ? "mean log survival time" : SurvivalWording.Mean(model);

    public static string RatioKey(Study study)
    {
        string first = study.Options.Methods[0].Title();
        return $"An MSE ratio is a method's MSE over that of {first}, so above 1 favours {first}.";
    }

    public static string IntervalKey(IntervalOptions options) =>
        $"{Phrases.Intervals(options)}. Rejection is how often they exclude 0: the power, or the size where the truth is 0.";

    public static string ValueKey(Study study)
    {
        Model model = study.Scenario.Model;
        string patients = Numerals.Count(study.Options.ValuePatients, "fresh patient");
        string uncensored = model.Survival.HasValue ? " and are never censored" : "";
        string shortfall =
            !study.Cells.Any(cell => cell.OptimalValue.HasValue) ? ""
            : model.IsAcceleratedFailureTime ? " Regret is its shortfall from the optimal value: a log ratio of times."
            : " Efficiency is its share of the optimal value, and regret its shortfall.";
        return $"A regime's value is the {Mean(model)} of {patients} a replicate who follow it{uncensored}.{shortfall}";
    }

    /// <summary>Failed replicates by cause, and failed resamples, over all cells.</summary>
    public static List<string> Failures(Study study)
    {
        List<string> lines = [];
        long replicates = study.Cells.Sum(cell => (long)cell.Replicates);
        for (int method = 0; method < study.Options.Methods.Count; method++)
        {
            MethodSummary[] summaries = [.. study.Cells.Select(cell => cell.Methods[method])];
            string name = study.Options.Methods[method].Title();
            long failed = summaries.Sum(summary => (long)summary.Failed);
            if (failed > 0)
            {
                IEnumerable<FailureCount> causes = summaries
                    .SelectMany(summary => summary.Failures)
                    .GroupBy(
                        failure => failure.Cause,
                        (cause, counts) => new FailureCount(cause, counts.Sum(each => each.Count))
                    );
                lines.Add(
                    $"{name}: {Digits.CountOf(failed, replicates)} of the replicates failed and are left out: {Phrases.Failures(causes)}."
                );
            }

            long resamples = summaries.Sum(summary => summary.FailedResamples);
            if (resamples > 0)
            {
                lines.Add($"{name}: {Numerals.Count(resamples, "bootstrap resample")} failed, over all replicates.");
            }
        }

        return study.Cells.All(cell => cell.Methods.All(method => method.Failed == 0))
            ? ["No replicate failed.", .. lines]
            : lines;
    }
}
