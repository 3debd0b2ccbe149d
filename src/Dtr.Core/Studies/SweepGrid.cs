namespace Dtr.Core;

/// <summary>Applies a study's settings and sweeps to its scenario.</summary>
internal static class SweepGrid
{
    public const int MostCells = 10_000;

    /// <summary>The scenario of each cell, the last axis varying fastest.</summary>
    public static List<Scenario> Expand(Scenario scenario, ValueList<Parameter> settings, ValueList<Sweep> sweeps)
    {
        CheckNamedOnce(settings, sweeps);
        foreach (Parameter setting in settings)
        {
            scenario = Set(scenario, setting.Name, setting.Value);
        }

        List<Scenario> cells = [scenario];
        foreach (Sweep axis in sweeps)
        {
            int points = CountPoints(axis);
            if ((long)cells.Count * points > MostCells)
            {
                throw ProblemException.Usage(
                    $"The sweeps make more than {Numerals.Count(MostCells, "cell")}. Take larger steps, or split the study."
                );
            }

            cells = [.. cells.SelectMany(cell => Enumerable.Range(0, points).Select(point => Move(cell, axis, point)))];
        }

        return cells;
    }

    /// <summary>The swept values of a cell, such as "n = 100, beta12 = 0.5"; empty without sweeps.</summary>
    public static string Describe(Scenario cell, ValueList<Sweep> sweeps) =>
        string.Join(
            ", ",
            sweeps.SelectMany(axis => axis.Parameters).Select(swept => $"{swept.Name} = {Numerals.Exact(Get(cell, swept.Name))}")
        );

    private static double Get(Scenario scenario, string name) =>
        scenario.Model.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Value ?? scenario.Patients;

    private static Scenario Move(Scenario scenario, Sweep axis, int point) =>
        axis.Parameters.Aggregate(scenario, (moved, swept) => Set(moved, swept.Name, swept.Values[point]));

    private static Scenario Set(Scenario scenario, string name, double value)
    {
        if (name == ScenarioCell.SizeName)
        {
            return double.IsInteger(value) && value is >= 2 and <= Limits.GeneratedPatients
                ? scenario with
                {
                    Patients = (int)value,
                }
                : throw ProblemException.Usage(
                    $"n = {Numerals.Exact(value)} is not a whole number from 2 to {Numerals.Count(Limits.GeneratedPatients, "patient")}."
                );
        }

        ValueList<Parameter> parameters = scenario.Model.Parameters;
        if (!parameters.Any(parameter => parameter.Name == name))
        {
            string[] known = [.. parameters.Select(parameter => parameter.Name), ScenarioCell.SizeName];
            throw ProblemException.Usage(
                $"The scenario has no parameter '{name}'.{Spelling.Suggest(name, known)} What can be set or swept: {string.Join(", ", known)}."
            );
        }

        if (!double.IsFinite(value))
        {
            throw ProblemException.Usage($"The value of '{name}' is not a finite number.");
        }

        return scenario with
        {
            Model = scenario.Model.With(new Parameter(name, value)),
        };
    }

    private static int CountPoints(Sweep axis)
    {
        if (axis.Parameters.Count == 0 || axis.Parameters.Any(swept => swept.Values.Count == 0))
        {
            throw ProblemException.Usage("A sweep has no values.");
        }

        SweptParameter first = axis.Parameters[0];
        return axis.Parameters.FirstOrDefault(swept => swept.Values.Count != first.Values.Count) is { } odd
            ? throw ProblemException.Usage(
                $"Paired sweeps need equally many values, but '{first.Name}' has {first.Values.Count} and '{odd.Name}' has {odd.Values.Count}."
            )
            : first.Values.Count;
    }

    private static void CheckNamedOnce(ValueList<Parameter> settings, ValueList<Sweep> sweeps)
    {
        var seen = new HashSet<string>();
        IEnumerable<string> sweptNames = sweeps.SelectMany(axis => axis.Parameters).Select(swept => swept.Name);
        foreach (string name in settings.Select(setting => setting.Name).Concat(sweptNames))
        {
            if (!seen.Add(name))
            {
                throw ProblemException.Usage($"'{name}' is set or swept twice. Give it once.");
            }
        }
    }
}
