namespace Dtr.Core;

/// <summary>A rule that is a tree of questions about the history.</summary>
/// <param name="Variables">What the questions read, with each factor's levels.</param>
/// <param name="Root">The tree.</param>
/// <param name="Shortcuts">Each way in which the search left some trees out, as a clause; empty if it was exact.</param>
internal sealed record TreeRule(ValueList<Variable> Variables, RuleNode Root, ValueList<string> Shortcuts) : ContrastDefinition
{
    public override bool IsEffect => false;

    /// <summary>The variables as a coding, which has no terms.</summary>
    public Coding Coding => new(Variables, []);
}

internal abstract record RuleNode
{
    /// <summary>This node and all below it.</summary>
    public IEnumerable<RuleNode> Nodes() => this is RuleSplit split ? [this, .. split.Yes.Nodes(), .. split.No.Nodes()] : [this];
}

/// <param name="Options">A patient has the first of these that is feasible. The list ends at one that always is, or has every arm.</param>
/// <param name="Patients">How many of the fitted patients reach the leaf.</param>
internal sealed record RuleLeaf(ValueList<string> Options, int Patients) : RuleNode;

/// <summary>A question about <paramref name="Value"/>, which is an expression.</summary>
internal abstract record RuleSplit(string Value, RuleNode Yes, RuleNode No) : RuleNode
{
    /// <summary>Null for a value that is missing, not finite, or a level of neither branch.</summary>
    public abstract bool? Holds(Cell value);
}

/// <summary>Is the number below the threshold?</summary>
internal sealed record ThresholdSplit(string Value, double Threshold, RuleNode Yes, RuleNode No) : RuleSplit(Value, Yes, No)
{
    public override bool? Holds(Cell value) => double.IsFinite(value.Number) ? value.Number < Threshold : null;
}

/// <summary>Is the level one of these, rather than one of the others?</summary>
internal sealed record LevelSplit(string Value, ValueList<Cell> Levels, ValueList<Cell> Others, RuleNode Yes, RuleNode No)
    : RuleSplit(Value, Yes, No)
{
    public override bool? Holds(Cell value) =>
        Levels.IndexOf(value) >= 0 ? true
        : Others.IndexOf(value) >= 0 ? false
        : null;
}
