namespace Dtr.Core;

/// <summary>Several methods, compared by the cross-fitted AIPW values of their regimes on the same folds of the same patients.</summary>
public sealed record MethodRanking
{
    internal MethodRanking(ValueList<RankedMethod> methods, Maybe<FixedSequence> bestFixed, Tailoring tailoring) =>
        (Methods, BestFixed, Tailoring) = (methods, bestFixed, tailoring);

    /// <summary>The methods, the best first.</summary>
    public ValueList<RankedMethod> Methods { get; }

    /// <summary>The fixed sequence with the best cross-fitted value; absent if nobody followed any.</summary>
    public Maybe<FixedSequence> BestFixed { get; }

    /// <summary>Whether some method's regime is better than every fixed sequence.</summary>
    public Tailoring Tailoring { get; }

    /// <summary>How often each pair of the fitted regimes agree, in the order of <see cref="Methods"/>.</summary>
    public ValueList<MethodAgreement> Agreement { get; internal init; } = [];

    /// <summary>Which fixed sequences were not compared.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];
}

/// <summary>One method's place in a <see cref="MethodRanking"/>. Its differences are paired, and take no account of the choice of the best.</summary>
public sealed record RankedMethod
{
    internal RankedMethod(Method method, Estimate value) => (Method, Value) = (method, value);

    /// <summary>The method.</summary>
    public Method Method { get; }

    /// <summary>Its <see cref="RegimeValue.CrossFittedAipw"/>.</summary>
    public Estimate Value { get; }

    /// <summary>That value less the best method's; absent for the best itself.</summary>
    public Maybe<Estimate> DifferenceFromBest { get; internal init; }

    /// <summary>That value less the best fixed sequence's.</summary>
    public Maybe<Estimate> DifferenceFromFixed { get; internal init; }

    /// <summary>Its place, from 1. Methods whose regimes gave the held-out patients the same options share one.</summary>
    internal int Rank { get; init; }
}

/// <summary>The same option for every patient at each stage, whatever their history.</summary>
public sealed record FixedSequence
{
    internal FixedSequence(ValueList<ValueList<string>> options, string words, Estimate value) =>
        (Options, Words, Value) = (options, words, value);

    /// <summary>For each stage, the option and then any fallbacks for where it is not feasible. Empty at a stage that nobody faced.</summary>
    public ValueList<ValueList<string>> Options { get; }

    /// <summary>The sequence for a reader, such as "A1 = 1, then A2 = 0".</summary>
    public string Words { get; }

    /// <summary>Its cross-fitted AIPW value.</summary>
    public Estimate Value { get; }
}

/// <summary>The evidence that tailoring treatment to the history is better than any fixed sequence.</summary>
public sealed record Tailoring
{
    internal Tailoring(bool helps, double pValue, string words) => (Helps, PValue, Words) = (helps, pValue, words);

    /// <summary>Whether the data show it, at the level of the intervals. False means no evidence, which is no proof that it cannot help.</summary>
    public bool Helps { get; }

    /// <summary>One-sided, against no regime's beating every fixed sequence. It allows for the choice among the methods, and is conservative.</summary>
    public double PValue { get; }

    /// <summary>The finding in plain words.</summary>
    public string Words { get; }
}

/// <summary>How often two methods' regimes give a patient the same option, for the history that the patient had.</summary>
public sealed record MethodAgreement
{
    internal MethodAgreement(Method first, Method second, ValueList<Maybe<double>> stages, double throughout) =>
        (First, Second, Stages, Throughout) = (first, second, stages, throughout);

    /// <summary>The method that ranks higher.</summary>
    public Method First { get; }

    /// <summary>The other.</summary>
    public Method Second { get; }

    /// <summary>For each stage, the share of its patients; absent where nobody faced a choice.</summary>
    public ValueList<Maybe<double>> Stages { get; }

    /// <summary>Of the patients who faced any choice, the share for whom they agree at every stage.</summary>
    public double Throughout { get; }
}
