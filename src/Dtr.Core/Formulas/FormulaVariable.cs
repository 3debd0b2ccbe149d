namespace Dtr.Core;

internal enum VariableShape
{
    Number,
    Factor,
    Polynomial,
    Powers,
    Spline,
    BSpline,
}

/// <summary>A variable of a formula, with how it asks to be encoded.</summary>
/// <param name="Label">How the names of its columns begin.</param>
/// <param name="Source">The expression that it encodes. While it is <see cref="Pending"/>, one that is missing for the same patients.</param>
/// <param name="Shape">The encoding.</param>
internal sealed record FormulaVariable(string Label, BoundExpression Source, VariableShape Shape)
{
    /// <summary>A polynomial's degree, or a spline's degrees of freedom.</summary>
    public int Degree { get; init; }

    /// <summary>The degree of a B-spline's pieces.</summary>
    public int PieceDegree { get; init; }

    /// <summary>A factor's leading levels in order, or a spline's inner knots, where the formula gives them.</summary>
    public ValueList<Cell> Given { get; init; } = [];

    /// <summary>A spline's two boundary knots, where the formula gives them.</summary>
    public ValueList<double> Boundary { get; init; } = [];

    /// <summary>Whether a factor's levels sort as text, with 10 before 2.</summary>
    public bool SortsAsText { get; init; }

    /// <summary>Whether it holds a summary of the patients, such as the mean in scale(x).</summary>
    public bool HasSummary { get; init; }

    /// <summary>What computes those summaries from the patients; null once it has.</summary>
    public PendingVariable? Pending { get; init; }

    /// <summary>Whether one patient's columns depend on the other patients' values, and so differ from one data set to the next.</summary>
    public bool DependsOnSample =>
        HasSummary || Shape is VariableShape.Polynomial || (Shape is VariableShape.Spline or VariableShape.BSpline && !HasAllKnots);

    private bool HasAllKnots => Boundary.Count > 0 && Given.Count == Degree - Math.Max(1, PieceDegree);

    public static FormulaVariable Bind(Syntax syntax, ExpressionBinder binder) => new PendingVariable(syntax, binder).Check();
}
