namespace Dtr.Gpu;

/// <summary>What all the estimators of one kernel share: its memory, and the routines that are compiled once for all of them.</summary>
internal sealed class Algebra(Workspace space)
{
    private readonly Panels panels = new(space);

    public Workspace Space { get; } = space;

    public Elimination Elimination { get; } = new(space);

    public CrossProducts Sums(string name) => new(Space, panels, name);
}
