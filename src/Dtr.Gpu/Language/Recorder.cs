namespace Dtr.Gpu;

/// <summary>
/// Records the operations that C# code performs on kernel values. Equal computations become one node, and each
/// belongs to the outermost block that knows its operands, which hoists it out of loops.
/// </summary>
internal sealed class Recorder
{
    [ThreadStatic]
    private static Recorder? current;

    private readonly Dictionary<Node, Node> known = new(new SameComputation());
    private readonly List<long> transcript = [];
    private readonly List<Routine> routines = [];
    private readonly List<Routine> passes = [];
    private Block? block;
    private int order;
    private int variables;
    private int braids;
    private int braid;
    private int strand;

    public static Recorder Current =>
        current ?? throw new InvalidOperationException("Kernel values exist only inside Kernel.Record.");

    public static Kernel Record(string name, Action program)
    {
        Recorder? outer = current;
        Recorder recorder = current = new Recorder();
        try
        {
            program();
            return new Kernel(name, recorder.routines, recorder.passes, [.. recorder.transcript]);
        }
        finally
        {
            current = outer;
        }
    }

    /// <summary>A value that depends on its operands alone.</summary>
    public static Node Pure(Op op, Kind kind, Node[] operands, long immediate = 0)
    {
        Recorder recorder = Current;
        var node = new Node(op, kind, operands, immediate);
        if (recorder.known.TryGetValue(node, out Node? same))
        {
            return same;
        }

        foreach (Node operand in operands)
        {
            if (operand.Home is { } home && (node.Home is null || home.Depth > node.Home.Depth))
            {
                node.Home = home;
            }
        }

        recorder.known.Add(node, node);
        return recorder.Number(node);
    }

    /// <summary>An operation that keeps its place: it reads or changes scratch or a variable.</summary>
    public Node Pinned(Op op, Kind kind, Node[] operands, long immediate = 0, Block? body = null)
    {
        Block home = block ?? throw new InvalidOperationException($"{op} must be inside a pass or a routine.");
        Node node = Number(new Node(op, kind, operands, immediate) { Home = home, Body = body });
        if (kind == Kind.None)
        {
            home.Statements.Add(node);
        }

        return node;
    }

    public int NewVariable() => variables++;

    /// <summary>Records the body of a loop or a conditional.</summary>
    public Block Nest(Action<Block> body) => Within(new Block(block), body);

    public Routine Define(string name, int arity, Action<Integer[]> body)
    {
        Block root = Within(new Block(null), _ =>
        {
            var arguments = new Integer[arity];
            for (int i = 0; i < arity; i++)
            {
                arguments[i] = new Integer(Pinned(Op.Argument, Kind.Integer, [], i));
            }

            body(arguments);
        });

        var routine = new Routine(name, routines.Count, arity, root);
        routines.Add(routine);
        return routine;
    }

    public void AddPass(Routine pass)
    {
        if (block is not null)
        {
            throw new InvalidOperationException("A pass cannot be inside another.");
        }

        passes.Add(pass);
        transcript.Add(pass.Number);
    }

    public void Interleave(int strands, Action<int> body)
    {
        (int outerBraid, int outerStrand) = (braid, strand);
        braid = ++braids;
        for (int i = 0; i < strands; i++)
        {
            strand = i;
            body(i);
        }

        (braid, strand) = (outerBraid, outerStrand);
    }

    private Block Within(Block inner, Action<Block> body)
    {
        (Block? outer, int outerBraid) = (block, braid);
        (block, braid) = (inner, 0);
        transcript.Add(-1);
        body(inner);
        transcript.Add(-2);
        inner.IsClosed = true;
        (block, braid) = (outer, outerBraid);
        return inner;
    }

    private Node Number(Node node)
    {
        node.Order = ++order;
        node.Braid = braid;
        node.Strand = strand;
        transcript.Add((long)node.Op);
        transcript.Add(node.Immediate);
        foreach (Node operand in node.Operands)
        {
            if (operand.Home is { IsClosed: true })
            {
                throw new InvalidOperationException(
                    "A value is used after the loop or pass that made it. Keep it in a variable or in scratch."
                );
            }

            transcript.Add(operand.Order);
            if (operand.IsConstant)
            {
                transcript.Add(operand.Immediate);
            }
        }

        return node;
    }

    private sealed class SameComputation : IEqualityComparer<Node>
    {
        public bool Equals(Node? x, Node? y)
        {
            if (x!.Op != y!.Op || x.Immediate != y.Immediate)
            {
                return false;
            }

            for (int i = 0; i < x.Operands.Length; i++)
            {
                if (x.Operands[i].Order != y.Operands[i].Order || x.Operands[i].Immediate != y.Operands[i].Immediate)
                {
                    return false;
                }
            }

            return true;
        }

        public int GetHashCode(Node node)
        {
            int hash = (int)node.Op + ((int)node.Immediate << 8);
            foreach (Node operand in node.Operands)
            {
                hash = (hash * 1_000_003) + operand.Order + operand.Immediate.GetHashCode();
            }

            return hash;
        }
    }
}
