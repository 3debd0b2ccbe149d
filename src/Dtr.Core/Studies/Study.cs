namespace Dtr.Core;

/// <summary>The result of a Monte Carlo study.</summary>
public sealed record Study
{
    internal Study(Scenario scenario, StudyOptions options, ValueList<StudyCell> cells) =>
        (Scenario, Options, Cells) = (scenario, options, cells);

    /// <summary>The scenario, before settings and sweeps.</summary>
    public Scenario Scenario { get; }

    /// <summary>What was run.</summary>
    public StudyOptions Options { get; }

    /// <summary>One cell for each point of the sweeps' grid, the last axis varying fastest; a single cell without sweeps.</summary>
    public ValueList<StudyCell> Cells { get; }

    /// <summary>What fitted the replicates: <c>cpu</c>, <c>cuda</c>, <c>opencl</c>, or <c>core</c> for the plain estimators.</summary>
    public string Backend { get; internal init; } = "";

    /// <summary>The wall time from the loaded scenario to the summary, kernel compilation included; summed over shards.</summary>
    public double Seconds { get; internal init; }

    /// <summary>Warnings, and choices that were made for the analyst.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];

    /// <summary>Where a method failed in every replicate. These also lead the notes.</summary>
    internal ValueList<TotalFailure> TotalFailures { get; init; } = [];

    /// <summary>The study of the methods that have coefficients, for tables and plots of those. It is the whole study if none has.</summary>
    internal Study OfCoefficients()
    {
        if (Options.Reference < 0)
        {
            return this;
        }

        IEnumerable<StudyCell> cells = Cells.Select(cell => new StudyCell(
            cell.Parameters,
            cell.Patients,
            cell.Replicates,
            [.. cell.Methods.Where(each => !each.Method.Searches())]
        ));
        return new Study(
            Scenario,
            Options with
            {
                Methods = [.. Options.Methods.Where(method => !method.Searches())],
            },
            [.. cells]
        );
    }
}

/// <summary>The replicates of one setting of the parameters.</summary>
public sealed record StudyCell
{
    internal StudyCell(ValueList<Parameter> parameters, int patients, int replicates, ValueList<MethodSummary> methods) =>
        (Parameters, Patients, Replicates, Methods) = (parameters, patients, replicates, methods);

    /// <summary>Every parameter of the scenario, at its value in this cell.</summary>
    public ValueList<Parameter> Parameters { get; }

    /// <summary>The patients in a replicate: n.</summary>
    public int Patients { get; }

    /// <summary>The replicates run, failed ones included.</summary>
    public int Replicates { get; }

    /// <summary>A summary for each of <see cref="StudyOptions.Methods"/>, in order.</summary>
    public ValueList<MethodSummary> Methods { get; }

    /// <summary>The value of the optimal regime; absent unless the scenario gives it for every stage, or without fresh patients.</summary>
    public Maybe<MonteCarloFigure> OptimalValue { get; internal init; }

    /// <summary>The value of a parameter, or of <c>n</c>.</summary>
    internal double this[string name] => Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Value ?? Patients;
}

/// <summary>A number found by simulation.</summary>
/// <param name="Value">The number. It is always finite.</param>
/// <param name="Mcse">Its Monte Carlo standard error; absent when there are too few replicates to tell.</param>
public sealed record MonteCarloFigure(double Value, Maybe<double> Mcse);
