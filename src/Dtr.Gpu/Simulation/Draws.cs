using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Fills tiles with uniforms or standard normals. Two routines serve every stream of a kernel.</summary>
internal sealed class Draws(Workspace space, int seedAt)
{
    private Routine? uniforms;
    private Routine? normals;

    /// <summary>A tile of one stream's draws, after adding to <paramref name="calls"/> what fills it.</summary>
    public Factor Tile(Purpose purpose, uint stream, bool isNormal, List<Action<Integer[]>> calls)
    {
        StoredFactor tile = space.Tile();
        Routine fill = uniforms ??= Routine.Define("Uniforms", 5, FillUniforms);
        calls.Add(rows => fill.Call(rows[0], rows[1], tile.Slots.Start, (int)stream, (int)purpose));
        if (isNormal)
        {
            Routine transform = normals ??= Routine.Define("Normals", 2, MakeNormal);
            calls.Add(rows => transform.Call(tile.Slots.Start, tile.Slots.Start + (rows[1] - rows[0])));
        }

        return tile;
    }

    /// <summary>The same, where the patients of each cluster share the draw whose position is the cluster's.</summary>
    public Factor ClusterTile(Purpose purpose, uint stream, bool isNormal, int clusterSize, List<Action<Integer[]>> calls)
    {
        StoredFactor tile = space.Tile();
        Routine fill = Routine.Define("ClusterDraws", 2, rows =>
        {
            LaneRandom random = LaneRandom.Of(seedAt, new Scratch(0)[0], (uint)purpose);
            const int Strands = Workspace.MostStrands;
            Flow.For((rows[1] - rows[0] + Strands - 1) / Strands * Strands, place =>
            {
                Integer cluster = (rows[0] + place) / clusterSize;
                (Real even, Real odd) = random.Uniforms(cluster / 2, stream);
                (even, odd) = isNormal ? LaneRandom.Normals(LaneRandom.Radius(even), odd) : (even, odd);
                tile.Slots[place] = Real.Select((cluster - (cluster / 2 * 2)).Real > 0, odd, even);
            });
        });
        calls.Add(rows => fill.Call(rows[0], rows[1]));
        return tile;
    }

    private static void EachPair(Integer start, Integer end, int pairs, Action<Integer> body) =>
        Flow.For(start, end, 2 * pairs, first => Flow.Interleave(pairs, pair => body(first + (2 * pair))));

    private void FillUniforms(Integer[] arguments)
    {
        (Integer firstPair, Integer count, Integer stream) = (arguments[0] / 2, arguments[1] - arguments[0], arguments[3]);
        var target = new Scratch(arguments[2]);
        LaneRandom random = LaneRandom.Of(seedAt, new Scratch(0)[0], arguments[4].Bits);
        int pairs = Math.Max(1, space.Tuning.Strands / 2);
        Flow.For(0, (count + 1) / 2, pairs, first =>
            Flow.Interleave(pairs, pair =>
                (target[(first + pair) * 2], target[((first + pair) * 2) + 1]) = random.Uniforms(
                    firstPair + first + pair,
                    stream.Bits
                )
            )
        );
    }

    /// <summary>Box-Muller in place, as two short loops: a processor overlaps the turns of a loop only if several fit in its window.</summary>
    private void MakeNormal(Integer[] arguments)
    {
        var slots = new Scratch(0);
        int strands = space.Tuning.Strands;
        EachPair(arguments[0], arguments[1], strands, at => slots[at] = LaneRandom.Radius(slots[at]));
        EachPair(arguments[0], arguments[1], Math.Max(1, strands / 2), at =>
            (slots[at], slots[at + 1]) = LaneRandom.Normals(slots[at], slots[at + 1])
        );
    }
}
