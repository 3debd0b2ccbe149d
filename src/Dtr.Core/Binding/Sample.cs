namespace Dtr.Core;

/// <summary>Who was analysed, and who was left out.</summary>
/// <param name="Patients">The complete patients, to whom the stages were fitted: n.</param>
/// <param name="Dropped">The patients left out for a missing value.</param>
/// <param name="Reweighted">The patients who dropped out, for whom the complete ones are weighted up under <see cref="MissingData.Ipw"/>.</param>
/// <param name="Missing">For each column, the patients who needed it and lacked it. One patient may count in several.</param>
public sealed record Sample(int Patients, int Dropped, int Reweighted, ValueList<LabelCount> Missing)
{
    /// <summary>With survival, the patients whose event was seen, by the horizon if there is one.</summary>
    public Maybe<int> Events { get; internal init; }

    /// <summary>With survival, the patients who were censored, before the horizon if there is one. They count in <see cref="Patients"/>.</summary>
    public Maybe<int> Censored { get; internal init; }

    /// <summary>The number of clusters, where some hold more than one patient.</summary>
    public Maybe<int> Clusters { get; internal init; }

    /// <summary>With sampling weights, how many equally weighted patients would be as informative: Kish's effective size.</summary>
    public Maybe<double> EffectivePatients { get; internal init; }

    /// <summary>The number of imputed data sets whose results are pooled. The other counts are of patients, not of the sets' rows.</summary>
    public Maybe<int> Imputations { get; internal init; }
}

/// <summary>How many patients an option, a column or a cause accounts for.</summary>
/// <param name="Label">Its name.</param>
/// <param name="Count">The number.</param>
public sealed record LabelCount(string Label, int Count);
