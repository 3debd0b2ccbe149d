using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>Fills tiles with uniforms or standard normals. Two routines serve every stream of a kernel.</summary>
internal sealed class Draws(Workspace space, int seedAt)
{
    private const int Pairs = Workspace.MostStrands / 2;

    private Routine? uniforms;
    private Routine? normals;

    /// <summary>A tile of one stream's draws, after adding to <paramref name="calls"/> what fills it.</summary>
    public Factor Tile(Purpose purpose, uint stream, bool isNormal, List<Action<Integer[]>> calls)
    {
        StoredFactor tile = space.Tile();
        Routine fill = isNormal ? normals ??= Define("Normals", isNormal) : uniforms ??= Define("Uniforms", isNormal);
        calls.Add(rows => fill.Call(rows[0], rows[1], tile.Slots.Start, (int)stream, (int)purpose));
        return tile;
    }

    private Routine Define(string name, bool isNormal) => Routine.Define(name, 5, arguments =>
    {
        (Integer firstPair, Integer count, Integer stream) = (arguments[0] / 2, arguments[1] - arguments[0], arguments[3]);
        var target = new Scratch(arguments[2]);
        LaneRandom random = LaneRandom.Of(seedAt, new Scratch(0)[0], arguments[4].Bits);
        Flow.For(0, (count + 1) / 2, Pairs, first => Flow.Interleave(Pairs, strand =>
        {
            Integer pair = first + strand;
            (Real even, Real odd) = random.Uniforms(firstPair + pair, stream.Bits);
            (target[pair * 2], target[(pair * 2) + 1]) = isNormal ? LaneRandom.Normals(even, odd) : (even, odd);
        }));
    });
}
