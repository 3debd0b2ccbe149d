namespace Dtr.Gpu;

/// <summary>
/// A recorded program for one lane: passes that run in order, with everything that outlives a pass kept in scratch.
/// Recording the same program again gives the same object, so a back end can cache compiled code by reference.
/// </summary>
internal sealed class Kernel(string name, IReadOnlyList<Routine> routines, IReadOnlyList<Routine> passes, long[] transcript)
{
    private const int Remembered = 64;

    private static readonly List<Kernel> Recent = [];

    private readonly long[] transcript = transcript;

    public string Name { get; } = name;

    /// <summary>Every routine, passes included, each after those it calls.</summary>
    public IReadOnlyList<Routine> Routines { get; } = routines;

    public IReadOnlyList<Routine> Passes { get; } = passes;

    /// <summary>Runs <paramref name="program"/>, which calls <see cref="Flow.Pass"/> for each pass, and keeps what it does.</summary>
    public static Kernel Record(string name, Action program)
    {
        Kernel kernel = Recorder.Record(name, program);
        lock (Recent)
        {
            int found = Recent.FindIndex(other => other.transcript.AsSpan().SequenceEqual(kernel.transcript));
            if (found >= 0)
            {
                kernel = Recent[found];
                Recent.RemoveAt(found);
            }
            else if (Recent.Count == Remembered)
            {
                Recent.RemoveAt(0);
            }

            Recent.Add(kernel);
        }

        return kernel;
    }
}

/// <summary>A piece of a kernel that is compiled as one method. It takes integers, and gives its results in scratch.</summary>
internal sealed class Routine(string name, int number, int arity, Block body)
{
    public string Name { get; } = name;

    public int Number { get; } = number;

    public int Arity { get; } = arity;

    public Block Body { get; } = body;

    /// <summary>Records a routine. Of values made outside it, it may use only those that come from the shared buffer alone.</summary>
    public static Routine Define(string name, int arity, Action<Integer[]> body) => Recorder.Current.Define(name, arity, body);

    public void Call(params Integer[] arguments)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(arguments.Length, Arity);
        var operands = new Node[Arity];
        for (int i = 0; i < Arity; i++)
        {
            operands[i] = arguments[i].Node;
        }

        Recorder.Current.Pinned(Op.Call, Kind.None, operands, Number);
    }
}
