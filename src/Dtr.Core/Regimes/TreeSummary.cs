namespace Dtr.Core;

/// <summary>A shallow decision tree fitted to one stage's recommendations, weighted by the size of the advantage.</summary>
/// <param name="Root">The first question.</param>
/// <param name="Agreement">The share of the stage's patients for whom the tree and the regime agree.</param>
/// <param name="Loss">The estimated outcome given up by following the tree at this stage, averaged over all patients.</param>
public sealed record TreeSummary(DecisionNode Root, double Agreement, double Loss);

/// <summary>Either a <see cref="DecisionSplit"/> or a <see cref="DecisionLeaf"/>.</summary>
public abstract record DecisionNode
{
    private protected DecisionNode() { }
}

/// <summary>A question about the history.</summary>
/// <param name="Condition">The question as an expression, such as <c>S1 &lt; 259.6</c>.</param>
/// <param name="Yes">What follows when it holds.</param>
/// <param name="No">What follows when it does not.</param>
public sealed record DecisionSplit(string Condition, DecisionNode Yes, DecisionNode No) : DecisionNode;

/// <summary>The tree's answer.</summary>
/// <param name="Option">The option to give.</param>
/// <param name="Patients">The patients who reach this leaf.</param>
/// <param name="Agreeing">Those of them to whom the regime gives the same.</param>
public sealed record DecisionLeaf(string Option, int Patients, int Agreeing) : DecisionNode
{
    /// <summary>Where <see cref="Option"/> is not feasible, the first of these that is. Empty if it always is.</summary>
    public ValueList<string> Fallbacks { get; internal init; } = [];
}
