namespace Dtr.Core;

/// <summary>The patients of a stage who share a model for staying in the study.</summary>
internal enum DropoutGroup
{
    /// <summary>Eligible patients, up to their treatment. Modelled separately only when the dropout formula uses that treatment.</summary>
    BeforeTreatment,
    Eligible,
    Ineligible,
}

/// <summary>A logistic model for staying in the study, in a group that lost somebody.</summary>
/// <param name="Group">Whom it is fitted to.</param>
/// <param name="Formula">The terms of the stage's dropout formula that the group has.</param>
internal sealed record DropoutModel(DropoutGroup Group, Formula Formula)
{
    /// <summary>Terms that the group has, at least in part, but that could not be fitted to it.</summary>
    public ValueList<string> Omitted { get; init; } = [];
}
