namespace Dtr.Gpu;

/// <summary>One operation of a recorded program, and the value it gives.</summary>
internal sealed class Node(Op op, Kind kind, Node[] operands, long immediate = 0)
{
    public readonly Op Op = op;
    public readonly Kind Kind = kind;
    public readonly Node[] Operands = operands;

    /// <summary>A constant's bits, a shift's length, a loop's step, or the number of a variable, argument or routine.</summary>
    public readonly long Immediate = immediate;

    /// <summary>The position in the recording. Constants have none.</summary>
    public int Order;

    /// <summary>The outermost block in which the value is known; null when it depends on nothing but the shared buffer.</summary>
    public Block? Home;

    /// <summary>What a loop or a conditional runs.</summary>
    public Block? Body;

    /// <summary>Which call of <see cref="Flow.Interleave"/> recorded the node, counting from 1, and in which of its strands.</summary>
    public int Braid;
    public int Strand;

    public bool IsConstant => Op == Op.Constant;

    public double RealValue => BitConverter.Int64BitsToDouble(Immediate);

    public static Node Constant(Kind kind, long bits) => new(Op.Constant, kind, [], bits);
}

/// <summary>The body of a routine, loop or conditional.</summary>
internal sealed class Block(Block? parent)
{
    public readonly int Depth = parent is null ? 0 : parent.Depth + 1;

    /// <summary>The operations with effects, in order. Values are reached through their operands.</summary>
    public readonly List<Node> Statements = [];

    public bool IsClosed;

    /// <summary>The counter of a counted loop.</summary>
    public Node? Counter;
}
