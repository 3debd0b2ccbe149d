namespace Dtr.Gpu;

/// <summary>A real that changes, within one pass or routine.</summary>
internal sealed class Variable
{
    private readonly int number = Recorder.Current.NewVariable();

    public Variable(Real initial) => Value = initial;

    public Real Value
    {
        get => new(Recorder.Current.Pinned(Op.Read, Kind.Real, [], number));
        set => Recorder.Current.Pinned(Op.Write, Kind.None, [value.Node], number);
    }

    /// <summary>Adds a product, rounding once.</summary>
    public void Add(Real left, Real right) => Value = Real.Fma(left, right, Value);
}

/// <summary>The slots of a lane's own memory from <paramref name="start"/> on. Each use of the indexer is one load or store.</summary>
internal sealed class Scratch(Integer start)
{
    public Integer Start { get; } = start;

    public Real this[Integer slot]
    {
        get => new(Recorder.Current.Pinned(Op.Load, Kind.Real, [(Start + slot).Node]));
        set => Recorder.Current.Pinned(Op.Store, Kind.None, [(Start + slot).Node, value.Node]);
    }

    public Scratch From(Integer slot) => new(Start + slot);

    /// <summary>Adds to a slot that each lane chooses for itself. <paramref name="slot"/> is rounded down, and must be in range.</summary>
    public void Tally(Real slot, Real amount) =>
        Recorder.Current.Pinned(Op.Tally, Kind.None, [Start.Node, slot.Node, amount.Node]);
}

/// <summary>The read-only buffer that all lanes share. A read is hoisted as far as its position allows, even out of a loop that never runs.</summary>
internal static class Shared
{
    public static Real Real(Integer position) => new(Recorder.Pure(Op.SharedReal, Kind.Real, [position.Node]));

    public static Integer Integer(Integer position) => new(Recorder.Pure(Op.SharedInteger, Kind.Integer, [position.Node]));
}
