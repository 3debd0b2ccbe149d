using Dtr.Core;

namespace Dtr.IO;

/// <summary>The names of a study's figures, which its JSON and its CSV share.</summary>
internal static class StudyFields
{
    public static (string Name, Maybe<MonteCarloFigure> Figure)[] Of(MethodSummary method) =>
        [("value", method.Value), ("value_sd", method.ValueSd), ("efficiency", method.Efficiency), ("regret", method.Regret)];

    public static (string Name, Maybe<MonteCarloFigure> Figure)[] Of(CoefficientSummary coefficient) =>
        [
            ("mean", coefficient.Mean),
            ("sd", coefficient.Sd),
            ("bias", coefficient.Bias),
            ("mse", coefficient.Mse),
            ("mse_ratio", coefficient.MseRatio),
        ];

    public static (string Name, Maybe<MonteCarloFigure> Figure)[] OfIntervals(CoefficientSummary coefficient) =>
        [
            ("mean_se", coefficient.MeanStandardError),
            ("coverage", coefficient.Coverage),
            ("width", coefficient.Width),
            ("rejection", coefficient.Rejection),
        ];

    /// <summary>A parameter's column. One that is called as a fixed column is gets a prefix, and more until it is unique.</summary>
    public static string ColumnOf(string parameter, IReadOnlyCollection<string> fixedColumns, ValueList<Parameter> parameters)
    {
        string name = parameter;
        while (fixedColumns.Contains(name) || (name != parameter && parameters.Any(other => other.Name == name)))
        {
            name = "parameter_" + name;
        }

        return name;
    }
}
