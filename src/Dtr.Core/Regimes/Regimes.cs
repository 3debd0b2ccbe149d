namespace Dtr.Core;

/// <summary>Applies a regime to patients. Earlier treatments are taken as they were given, whether or not the regime advised them.</summary>
public static class Regimes
{
    /// <summary>The next decision: the first that the patient is eligible for, after the last treatment in their history.</summary>
    public static Recommendation Recommend(Regime regime, History history) => Next(regime, regime.Layout.Read(history));

    /// <summary>The decision at a stage, counted from 1, whatever the history says was given at it or after it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The regime has no such stage.</exception>
    public static Recommendation RecommendAt(int stage, Regime regime, History history)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(stage, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(stage, regime.Deciders.Count);
        return regime.Deciders[stage - 1].Decide(regime.Layout.Read(history));
    }

    /// <summary>The next decision for each row. Columns are matched by name, and a row that cannot be served does not stop the others. A patient whose survival event is in the table faces none.</summary>
    public static Result<ValueList<Recommendation>> RecommendAll(Regime regime, Table patients) =>
        Results.Catch(() =>
            RegimeData.UnlessEventSeen(regime.Definition, patients, ForEach(regime, patients, history => Next(regime, history)))
        );

    /// <summary>The decision at a stage, counted from 1, for each row.</summary>
    public static Result<ValueList<Recommendation>> RecommendAllAt(int stage, Regime regime, Table patients) =>
        Results.Catch(() =>
            stage >= 1 && stage <= regime.Deciders.Count
                ? ForEach(regime, patients, history => regime.Deciders[stage - 1].Decide(history))
                : throw ProblemException.Usage(
                    $"There is no stage {Numerals.Exact(stage)}: the regime has {Numerals.Count(regime.Deciders.Count, "stage")}, counted from 1."
                )
        );

    private static ValueList<Recommendation> ForEach(Regime regime, Table patients, Func<Cell[], Recommendation> decide)
    {
        _ = regime.Definition.Codebook.Compare(patients);
        RegimeData.RequireTimes(regime, patients);
        return [.. Enumerable.Range(0, patients.RowCount).Select(regime.Layout.Reader(patients)).Select(decide)];
    }

    private static Recommendation Next(Regime regime, Cell[] history)
    {
        int next = regime.Deciders.Count;
        while (next > 0 && !regime.Deciders[next - 1].IsPast(history))
        {
            next--;
        }

        // The rules were learnt only for histories that their options can make, and a stray value may be a typing slip or a code for "not yet".
        for (int stage = 0; stage < next; stage++)
        {
            if (regime.Deciders[stage].UnknownTreatment(history) is { } unknown)
            {
                return unknown;
            }
        }

        for (int stage = next; stage < regime.Deciders.Count; stage++)
        {
            if (regime.Deciders[stage].Decide(history) is var recommendation and not NoDecision)
            {
                return recommendation;
            }
        }

        return new NoDecision(
            next == regime.Deciders.Count
                ? "every treatment has been given"
                : $"not eligible for {Listing.Of(regime.Deciders.Skip(next).Select(decider => decider.Rule.Treatment))}"
        );
    }
}
