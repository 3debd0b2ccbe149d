namespace Dtr.Gpu;

/// <summary>The control flow of the kernel language. A C# loop unrolls; these loops run in the kernel.</summary>
internal static class Flow
{
    /// <summary>Adds a pass. A back end may stop between passes, to keep a launch short or to cancel.</summary>
    public static void Pass(string name, Action body) => Recorder.Current.AddPass(Routine.Define(name, 0, _ => body()));

    /// <summary>Runs <paramref name="body"/> here, as a method of its own: compilers allocate registers badly in large ones.</summary>
    public static void Apart(string name, Action body) => Routine.Define(name, 0, _ => body()).Call();

    public static void For(Integer count, Action<Integer> body) => For(0, count, 1, body);

    public static void For(Integer start, Integer end, Action<Integer> body) => For(start, end, 1, body);

    /// <summary>Counts up from <paramref name="start"/> while below <paramref name="end"/>.</summary>
    public static void For(Integer start, Integer end, int step, Action<Integer> body)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(step);
        Recorder recorder = Recorder.Current;
        Block loop = recorder.Nest(block =>
        {
            block.Counter = recorder.Pinned(Op.Counter, Kind.Integer, []);
            body(new Integer(block.Counter));
        });

        recorder.Pinned(Op.For, Kind.None, [start.Node, end.Node], step, loop);
    }

    /// <summary>
    /// Runs <paramref name="body"/>, and again while the mask it returns holds in any lane.
    /// A lane that is done may be taken round again by its neighbours, so the body must leave it as it is.
    /// </summary>
    public static void While(Func<Mask> body)
    {
        Recorder recorder = Recorder.Current;
        Block loop = recorder.Nest(_ => recorder.Pinned(Op.Any, Kind.None, [body().Node]));
        recorder.Pinned(Op.While, Kind.None, [], 0, loop);
    }

    /// <summary>Skips <paramref name="body"/> if no lane needs it. It may run in the other lanes too, and must leave them as they are.</summary>
    public static void When(Mask needed, Action body)
    {
        if (needed.IsNever)
        {
            return;
        }

        Recorder recorder = Recorder.Current;
        recorder.Pinned(Op.When, Kind.None, [needed.Node], 0, recorder.Nest(_ => body()));
    }

    /// <summary>
    /// Records <paramref name="body"/> for each strand, and has their operations alternate, so that a processor overlaps their chains
    /// of dependent operations. No strand may store to a slot that another uses. Variables are updated in the order of the strands.
    /// </summary>
    public static void Interleave(int strands, Action<int> body) => Recorder.Current.Interleave(strands, body);
}
