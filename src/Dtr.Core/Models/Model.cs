namespace Dtr.Core;

/// <summary>What to estimate. One description drives a fit, its bootstrap and a simulation.</summary>
/// <param name="Outcome">A column, or an expression in the columns; empty with <see cref="Survival"/>.</param>
/// <param name="Stages">The decisions, in time order.</param>
public sealed record Model(string Outcome, ValueList<Stage> Stages)
{
    /// <summary>A censored time to an event, in place of <see cref="Outcome"/>.</summary>
    public Maybe<Survival> Survival { get; init; }

    /// <summary>Whether a large or a small outcome is good.</summary>
    public Goal Goal { get; init; }

    /// <summary>What to do with a patient who lacks a value that their own path needs.</summary>
    public MissingData Missing { get; init; }

    /// <summary>The column of sampling weights. Their scale changes nothing.</summary>
    public Maybe<string> Weights { get; init; }

    /// <summary>The column that says which cluster, such as a clinic, each patient is in. Only clusters are then taken to be independent.</summary>
    public Maybe<string> Cluster { get; init; }

    /// <summary>The column that says which multiply imputed data set each row is in. Each set is fitted, and the results are pooled.</summary>
    public Maybe<string> Imputation { get; init; }

    /// <summary>Named numbers that any formula or expression may use. A simulation can set and sweep them.</summary>
    public ValueList<Parameter> Parameters { get; init; } = [];

    internal bool IsRestrictedMean => Survival.HasValue && Survival.Value.IsRestrictedMean;

    internal bool IsAcceleratedFailureTime => Survival.HasValue && !Survival.Value.IsRestrictedMean;

    internal bool HasDoses => Stages.Any(stage => stage.Dose.HasValue);

    /// <summary>Whether its followers can be weighted into a regime's value: nobody follows a dose exactly, and log times do not add.</summary>
    internal bool HasWeightedValues => !HasDoses && !IsAcceleratedFailureTime;

    /// <summary>The outcome as an expression, also where <see cref="Survival"/> makes it.</summary>
    internal string OutcomeText =>
        IsRestrictedMean ? $"pmin({Survival.Value.Time.Or("")}, {Numerals.Exact(Survival.Value.Horizon.Or(double.NaN))})"
        : IsAcceleratedFailureTime ? $"log({string.Join(" + ", Stages.Select(stage => stage.Time.Or("")))})"
        : Outcome;

    /// <summary>Describes a model of a censored time to an event from its stages, in time order.</summary>
    public static Model OfSurvival(Survival survival, IEnumerable<Stage> stages) =>
        Create("", stages) with
        {
            Survival = survival,
        };

    /// <summary>Describes a model from its stages, in time order.</summary>
    public static Model Create(string outcome, IEnumerable<Stage> stages) => new(outcome, stages.ToValueList());

    /// <summary>The model with another value for one of its parameters.</summary>
    internal Model With(Parameter setting)
    {
        List<string> known = [.. Parameters.Select(parameter => parameter.Name)];
        return known.Contains(setting.Name)
            ? this with
            {
                Parameters = [.. Parameters.Select(parameter => parameter.Name == setting.Name ? setting : parameter)],
            }
            : throw ProblemException.Usage(
                $"The model has no parameter '{setting.Name}'.{Spelling.Suggest(setting.Name, known)}"
            );
    }
}

/// <summary>A named number.</summary>
/// <param name="Name">The name that expressions use.</param>
/// <param name="Value">Its value.</param>
public sealed record Parameter(string Name, double Value);

/// <summary>Which outcomes are better.</summary>
public enum Goal
{
    /// <summary>Larger ones.</summary>
    Maximize,

    /// <summary>Smaller ones.</summary>
    Minimize,
}

internal static class Goals
{
    /// <summary>+1 when larger outcomes are better, and -1 when smaller ones are.</summary>
    public static double Direction(this Goal goal) => goal == Goal.Maximize ? 1 : -1;
}

/// <summary>What to do with a patient who lacks a value that their own path needs.</summary>
public enum MissingData
{
    /// <summary>Leave the patient out, and say so.</summary>
    Drop,

    /// <summary>Stop with a problem that names the row and the column.</summary>
    Error,

    /// <summary>Weight the complete patients by the inverse of their probability of staying, from each stage's <see cref="Stage.Dropout"/>.</summary>
    Ipw,
}
