namespace Dtr.Gpu;

/// <summary>The order in which a routine's live operations run, and which of them need no local of their own.</summary>
internal sealed class Schedule
{
    // Compilers walk expression trees recursively.
    private const int DeepestTree = 24;

    private readonly Block root;
    private readonly Dictionary<Node, Step> steps = [];
    private readonly Dictionary<Block, List<Step>> blocks = [];

    public Schedule(Routine routine)
    {
        root = routine.Body;
        FindLive();
        foreach (List<Step> block in blocks.Values)
        {
            block.Sort((a, b) => a.Node.Order - b.Node.Order);
            Braid(block);
            Nest(block);
            Invariants += block.FindAll(step => step.IsUsedInside && step.Node.Kind != Kind.Integer).Count;
        }
    }

    /// <summary>How many lane values are made outside a loop or conditional that uses them.</summary>
    public int Invariants { get; }

    public Step this[Node node] => steps[node];

    public List<Step> this[Block block] => blocks.TryGetValue(block, out List<Step>? found) ? found : [];

    /// <summary>Whether the operation folds into its user's instruction, or costs nothing to delay.</summary>
    private static bool Folds(Node node, Node user) =>
        node.Kind is Kind.Integer or Kind.Mask
        || node.Op is Op.Negate or Op.AsBits or Op.AsReal or Op.Load or Op.Read or Op.SharedReal
        || (node.Op == Op.BitXor && user.Op == Op.BitXor);

    private static bool Overwrites(Node statement, Node reader) =>
        statement.Body is not null
        || statement.Op switch
        {
            Op.Write => reader.Op == Op.Read && reader.Immediate == statement.Immediate,
            Op.Store or Op.Tally or Op.Call => reader.Op == Op.Load,
            _ => false,
        };

    private static bool CanDelay(List<Step> block, int from, int to)
    {
        Node node = block[from].Node;
        for (int i = from + 1; i < to && node.Op is Op.Load or Op.Read; i++)
        {
            if (Overwrites(block[i].Node, node))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Moves values that are used once into the expression that uses them, where that keeps the order of the arithmetic.</summary>
    private static void Nest(List<Step> block)
    {
        int next = -1;
        for (int i = block.Count - 1; i >= 0; i--)
        {
            Step step = block[i];
            if (
                step
                    is
                {
                    Uses: 1,
                    IsUsedInside: false,
                    User: { Depth: < DeepestTree, Node: { Body: null, Op: not Op.Negate } } user
                }
                && (user.Position == next || Folds(step.Node, user.Node))
                && CanDelay(block, i, user.Position)
            )
            {
                step.IsNested = true;
                step.Position = user.Position;
                step.Depth = user.Depth + 1;
            }
            else
            {
                step.Position = next = i;
            }
        }
    }

    private void FindLive()
    {
        var pending = new Stack<Step>();
        AddStatements(root, pending);
        while (pending.TryPop(out Step? user))
        {
            foreach (Node operand in user.Node.Operands)
            {
                if (!operand.IsConstant)
                {
                    Step step = steps.GetValueOrDefault(operand) ?? Add(operand, pending);
                    step.Uses++;
                    step.User = user;
                    step.IsUsedInside |= (operand.Home ?? root) != (user.Node.Home ?? root);
                    step.IsKept |= step.IsUsedInside || user.Node.Op == Op.Negate || operand.Kind == Kind.Integer;
                }
            }
        }
    }

    private void AddStatements(Block block, Stack<Step> pending)
    {
        foreach (Node statement in block.Statements)
        {
            Add(statement, pending);
            if (statement.Body is { } body)
            {
                AddStatements(body, pending);
            }
        }
    }

    private Step Add(Node node, Stack<Step> pending)
    {
        Block home = node.Home ?? root;
        if (!blocks.TryGetValue(home, out List<Step>? block))
        {
            blocks[home] = block = [];
        }

        var step = new Step(node);
        steps.Add(node, step);
        block.Add(step);
        pending.Push(step);
        return step;
    }

    private void Braid(List<Step> block)
    {
        for (int start = 0, end; start < block.Count; start = end)
        {
            int braid = block[start].Node.Braid;
            end = start + 1;
            while (
                end < block.Count
                && block[end].Node.Braid == braid
                && block[end].Node.Body is null
                && block[end - 1].Node.Body is null
            )
            {
                end++;
            }

            if (braid != 0)
            {
                Alternate(block, start, end);
            }
        }
    }

    /// <summary>Takes one operation from each strand in turn, passing over a strand that waits for an earlier one.</summary>
    private void Alternate(List<Step> block, int start, int end)
    {
        var strands = new List<Queue<Step>>();
        var lastAccess = new Dictionary<long, Step>();
        for (int i = start; i < end; i++)
        {
            Step step = block[i];
            if (i == start || step.Node.Strand != block[i - 1].Node.Strand)
            {
                strands.Add(new Queue<Step>());
            }

            if (step.Node.Op is Op.Read or Op.Write)
            {
                step.Follows = lastAccess.GetValueOrDefault(step.Node.Immediate);
                lastAccess[step.Node.Immediate] = step;
            }

            step.IsWaiting = true;
            strands[^1].Enqueue(step);
        }

        while (start < end)
        {
            foreach (Queue<Step> strand in strands)
            {
                if (strand.TryPeek(out Step? step) && IsReady(step))
                {
                    step.IsWaiting = false;
                    block[start++] = strand.Dequeue();
                }
            }
        }
    }

    private bool IsReady(Step step) =>
        step.Follows is not { IsWaiting: true }
        && Array.TrueForAll(step.Node.Operands, operand => operand.IsConstant || !steps[operand].IsWaiting);

    /// <summary>What is known of one live node.</summary>
    internal sealed class Step(Node node)
    {
        public readonly Node Node = node;
        public int Uses;
        public Step? User;

        /// <summary>Whether an inner block uses the value, which must then last through every turn of its loop.</summary>
        public bool IsUsedInside;

        /// <summary>Whether its local must never hold another value, because it may be read more often than <see cref="Uses"/> says.</summary>
        public bool IsKept;

        /// <summary>Where the instruction set has put the value, instead of in a local.</summary>
        public int? Parking;

        /// <summary>Whether the value is computed inside its user's expression.</summary>
        public bool IsNested;
        public int Position;
        public int Depth;
        public bool IsWaiting;
        public Step? Follows;
        public System.Reflection.Emit.LocalBuilder? Local;
    }
}
