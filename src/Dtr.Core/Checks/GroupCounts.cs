using MathNet.Numerics;

namespace Dtr.Core;

/// <summary>A two-by-two table: how often an event, such as receiving some option, happens in a group and among all the patients.</summary>
/// <param name="Size">The patients in the group.</param>
/// <param name="Events">Those of them who had the event.</param>
/// <param name="AllSize">The patients in the group and outside it.</param>
/// <param name="AllEvents">Those of them who had the event.</param>
internal readonly record struct GroupCounts(int Size, int Events, int AllSize, int AllEvents)
{
    /// <summary>The log of the one-sided p-value of Fisher's exact test, for so few events in the group.</summary>
    public double LogPValue
    {
        get
        {
            GroupCounts table = this;
            double[] terms = Vectors.Of(Events + 1, events =>
                SpecialFunctions.BinomialLn(table.Size, events)
                + SpecialFunctions.BinomialLn(table.AllSize - table.Size, table.AllEvents - events)
            );
            double largest = terms.Max();
            return largest
                + Math.Log(terms.Sum(term => Math.Exp(term - largest)))
                - SpecialFunctions.BinomialLn(AllSize, AllEvents);
        }
    }

    /// <summary>The log likelihood ratio for the group having an event rate of its own.</summary>
    public double Gain =>
        LogLikelihood(Size, Events) + LogLikelihood(AllSize - Size, AllEvents - Events) - LogLikelihood(AllSize, AllEvents);

    /// <summary>The binomial log likelihood at the observed rate.</summary>
    public static double LogLikelihood(int size, int events) =>
        events == 0 || events == size
            ? 0
            : (events * Math.Log((double)events / size)) + ((size - events) * Math.Log(1 - ((double)events / size)));

    /// <summary>Whether a group's events are few enough to be protocol deviations: a share of it, or one in ten up to two.</summary>
    public static bool AreDeviations(int size, int events, double share) =>
        events == 0 || (share > 0 && events <= Math.Max(share * size, Math.Min(2, size / 10)));
}

/// <summary>A group in which an event never happens, or hardly ever.</summary>
/// <param name="Group">The group.</param>
/// <param name="Counts">It and the patients with whom it is fair to compare it.</param>
internal sealed record GroupCandidate(PatientGroup Group, GroupCounts Counts)
{
    /// <summary>False where the event only fades away toward the group. It costs a regression, so it is asked last.</summary>
    public Func<bool> IsAbrupt { get; init; } = () => true;
}
