using Dtr.Core;

namespace Dtr.IO;

/// <summary>A study as tidy CSV: a row for each cell, method and coefficient. A figure that the replicates cannot give is empty.</summary>
internal static class StudyCsv
{
    /// <summary>Stands in for the coefficients of a wholly flexible Q-function or a searched rule, so that its value still gets a row.</summary>
    public static CoefficientSummary NoCoefficient { get; } = new(0, "");

    public static void Write(Study study, TextWriter writer)
    {
        var csv = new CsvWriter(writer);
        WriteHeader(csv, study.Scenario.Model.Parameters, Columns(study));
        for (int number = 1; number <= study.Cells.Count; number++)
        {
            StudyCell cell = study.Cells[number - 1];
            foreach (MethodSummary method in cell.Methods)
            {
                foreach (CoefficientSummary coefficient in method.Contrast.DefaultIfEmpty(NoCoefficient))
                {
                    WriteCell(csv, number, cell.Parameters, cell.Patients);
                    WriteRow(csv, study, cell, method, coefficient);
                }
            }
        }
    }

    /// <summary>The columns that name a cell, and then <paramref name="rest"/>.</summary>
    public static void WriteHeader(CsvWriter csv, ValueList<Parameter> parameters, string[] rest)
    {
        string[] fixedColumns = ["cell", "n", .. rest];
        string[] columns =
        [
            "cell",
            .. parameters.Select(each => StudyFields.ColumnOf(each.Name, fixedColumns, parameters)),
            "n",
            .. rest,
        ];
        Array.ForEach(columns, column => csv.Text(column));
        csv.EndRow();
    }

    public static void WriteCell(CsvWriter csv, int number, ValueList<Parameter> parameters, int patients)
    {
        csv.Number(number);
        for (int i = 0; i < parameters.Count; i++)
        {
            csv.Number(parameters[i].Value);
        }

        csv.Number(patients);
    }

    /// <summary>The columns that name a coefficient. Only a dose has two parts to tell apart.</summary>
    public static string[] NameColumns(Model model) =>
        model.HasDoses ? ["stage", "part", "option", "term"] : ["stage", "option", "term"];

    public static void WriteName(CsvWriter csv, Model model, CoefficientSummary coefficient)
    {
        csv.Number(coefficient.Stage > 0 ? coefficient.Stage : double.NaN);
        if (model.HasDoses)
        {
            csv.Text(
                coefficient.Stage == 0 ? ""
                : coefficient.IsCurvature ? "curvature"
                : "contrast"
            );
        }

        csv.Text(coefficient.Option.Or(""));
        csv.Text(coefficient.Term);
    }

    private static string[] Columns(Study study)
    {
        StudyCell cell = study.Cells[0];
        return
        [
            "replicates",
            "method",
            "failed",
            .. NameColumns(study.Scenario.Model),
            "truth",
            .. Figures(study.Options, cell, cell.Methods[0], NoCoefficient)
                .SelectMany(field => (string[])[field.Name, field.Name + "_mcse"]),
        ];
    }

    private static void WriteRow(CsvWriter csv, Study study, StudyCell cell, MethodSummary method, CoefficientSummary coefficient)
    {
        csv.Number(cell.Replicates);
        csv.Text(method.Method.Key());
        csv.Number(method.Failed);
        WriteName(csv, study.Scenario.Model, coefficient);
        csv.Number(coefficient.Truth.Or(double.NaN));
        foreach ((_, Maybe<MonteCarloFigure> figure) in Figures(study.Options, cell, method, coefficient))
        {
            csv.Number(figure.HasValue ? figure.Value.Value : double.NaN);
            csv.Number(figure.HasValue ? figure.Value.Mcse.Or(double.NaN) : double.NaN);
        }

        csv.EndRow();
    }

    private static (string Name, Maybe<MonteCarloFigure> Figure)[] Figures(
        StudyOptions options,
        StudyCell cell,
        MethodSummary method,
        CoefficientSummary coefficient
    ) =>
        [
            .. StudyFields.Of(coefficient),
            .. options.Intervals.HasValue ? StudyFields.OfIntervals(coefficient) : [],
            .. StudyFields.Of(method),
            ("optimal_value", cell.OptimalValue),
        ];
}
