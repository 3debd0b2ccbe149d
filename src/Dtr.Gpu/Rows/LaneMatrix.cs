namespace Dtr.Gpu;

/// <summary>A matrix in scratch, with the distances between its rows and between its columns.</summary>
internal sealed class LaneMatrix(Scratch slots, Integer down, Integer across)
{
    /// <summary>A matrix stored row after row.</summary>
    public LaneMatrix(Scratch slots, Integer down)
        : this(slots, down, 1) { }

    public Scratch Slots { get; } = slots;

    public LaneMatrix Transposed => new(Slots, across, down);

    public Real this[Integer row, Integer column]
    {
        get => Slots[(row * down) + (column * across)];
        set => Slots[(row * down) + (column * across)] = value;
    }

    /// <summary>The block whose first element is at this row and column.</summary>
    public LaneMatrix From(Integer row, Integer column) => new(Slots.From(row * down).From(column * across), down, across);
}
