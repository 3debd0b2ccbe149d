namespace Dtr.Gpu;

/// <summary>
/// The layout of device buffers. Lanes come in tiles, and within a tile one slot's lanes lie side by side, so the threads of a warp
/// read one unbroken run of addresses, and the distance between slots is known when a kernel is compiled.
/// </summary>
internal static class Tiles
{
    public const int Width = 1 << Shift;

    private const int Shift = 5;

    /// <summary>Where a lane's slot is, in a buffer that holds <paramref name="slots"/> for each lane.</summary>
    public static long Position(int lane, int slot, int slots) =>
        ((((long)(lane >> Shift) * slots) + slot) << Shift) + (lane & (Width - 1));

    /// <summary>The length of a buffer that holds <paramref name="slots"/> for each of <paramref name="lanes"/>.</summary>
    public static long Length(int lanes, int slots) => (((long)lanes + Width - 1) >> Shift << Shift) * slots;

    /// <summary>Hands each tile of a host copy to <paramref name="transfer"/>, in the order of the lanes.</summary>
    public static void Visit(Span<double> buffer, int firstLane, int lanes, int slots, Transfer transfer)
    {
        for (int lane = 0; lane < lanes; lane += Width)
        {
            transfer(
                firstLane + lane,
                new LaneBlock(buffer.Slice(lane * slots, Width * slots), Width, Math.Min(Width, lanes - lane))
            );
        }
    }
}
