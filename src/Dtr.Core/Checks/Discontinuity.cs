namespace Dtr.Core;

/// <summary>
/// Tells a protocol's threshold, where an event's probability jumps, from a steep propensity or dropout curve, whose far tail has no
/// events either.
/// </summary>
internal static class Discontinuity
{
    /// <summary>The events nearest the threshold, from which the rate there is judged.</summary>
    private const int NearestEvents = 20;

    /// <summary>The log likelihood ratio by which a jump must beat one logistic curve. The threshold was chosen to fit, so it is high.</summary>
    private const double Decisive = 5;

    private const int MostPatients = 5_000;

    /// <summary>Whether the event's probability jumps after the first <paramref name="size"/> patients, who are in order of their values.</summary>
    public static bool IsAt(int size, double[] values, bool[] events)
    {
        int[] across = [.. Enumerable.Range(size, events.Length - size).Where(place => events[place])];
        int nearest = Math.Min(NearestEvents, across.Length);
        double nearRate = (double)nearest / (across[nearest - 1] - size + 1);
        if (across.Length == events.Length - size || (nearest == NearestEvents && nearRate > 0.95))
        {
            return true;
        }

        if (nearRate < 0.5 * across.Length / (events.Length - size))
        {
            return false;
        }

        int[] sample = Thinned.To(MostPatients, [.. Enumerable.Range(0, events.Length)]);
        int[] tail = Array.FindAll(sample, place => place < size);
        double withJump =
            GroupCounts.LogLikelihood(tail.Length, tail.Count(place => events[place]))
            + (LogisticLogLikelihood(sample[tail.Length..], values, events) ?? 0);
        return LogisticLogLikelihood(sample, values, events) is not { } smooth || withJump - smooth > Decisive;
    }

    /// <summary>Of the events on the values; null where they are separated.</summary>
    private static double? LogisticLogLikelihood(int[] places, double[] values, bool[] events)
    {
        double[] ones = Vectors.Filled(places.Length, 1);
        double[] happened = Array.ConvertAll(places, place => events[place] ? 1.0 : 0.0);
        double[] x = Array.ConvertAll(places, place => values[place]);
        if (happened.Total() is var count && (count == 0 || count == places.Length))
        {
            return null;
        }

        Result<LogisticFit> fit = Results.Catch(() =>
        {
            Basis terms = Basis.Conditioned([Basis.Intercept, "x"], Design.Of(places.Length, ones, x), ones);
            return new Logistic(terms, [ones.Minus(happened), happened], [ones, ones], ones).Fit();
        });
        return fit is Success<LogisticFit> { Value.Probabilities: var probabilities }
            ? happened.Select((own, place) => Math.Log(probabilities[(int)own][place])).Sum()
            : null;
    }
}
