using System.Reflection.Emit;

namespace Dtr.Gpu;

/// <summary>Writes the IL of one routine: its control flow and locals here, its arithmetic through an instruction set.</summary>
internal sealed class RoutineEmitter(ILGenerator il, InstructionSet instructions, List<MethodBuilder> methods, Routine routine)
{
    // The JIT allocates registers best when a local holds one value, but tracks only 1,024 locals, its own included.
    private const int FreshLocals = 500;

    private readonly Schedule schedule = new(routine);
    private readonly Dictionary<long, LocalBuilder> variables = [];
    private readonly Dictionary<Node, LocalBuilder> counters = [];
    private readonly Stack<LocalBuilder>[] spare = Array.ConvertAll(Enum.GetNames<Kind>(), _ => new Stack<LocalBuilder>());
    private bool parksInvariants;
    private int locals;

    public void Emit()
    {
        parksInvariants = schedule.Invariants > instructions.InvariantsInRegisters;
        EmitBlock(routine.Body);
        il.Emit(OpCodes.Ret);
    }

    private void EmitBlock(Block block)
    {
        foreach (Schedule.Step step in schedule[block])
        {
            if (step.IsNested || step.Node.Op is Op.Argument or Op.Counter)
            {
                continue;
            }

            if (step.IsUsedInside && parksInvariants && step.Node.Kind != Kind.Integer)
            {
                step.Parking = instructions.Park(il, step.Node.Kind, () => Compute(step.Node));
                continue;
            }

            Compute(step.Node);
            if (step.Node.Kind != Kind.None)
            {
                step.Local = NewLocal(step.Node.Kind);
                il.Emit(OpCodes.Stloc, step.Local);
            }
        }
    }

    private void Push(Node node)
    {
        Schedule.Step? step = node.Op is Op.Constant or Op.Argument or Op.Counter ? null : schedule[node];
        if (step?.Parking is { } place)
        {
            instructions.Fetch(il, node.Kind, place);
        }
        else if (step?.Local is { } local)
        {
            il.Emit(OpCodes.Ldloc, local);
            if (--step.Uses == 0 && !step.IsKept)
            {
                spare[(int)node.Kind].Push(local);
            }
        }
        else
        {
            Compute(node);
        }
    }

    private void Compute(Node node)
    {
        switch (node.Op)
        {
            case Op.Argument:
                il.Emit(OpCodes.Ldarg, (short)(instructions.Context.Length + node.Immediate));
                break;
            case Op.Counter:
                il.Emit(OpCodes.Ldloc, counters[node]);
                break;
            case Op.Read:
                il.Emit(OpCodes.Ldloc, variables[node.Immediate]);
                break;
            case Op.IntegerAdd or Op.IntegerSubtract or Op.IntegerMultiply:
                Array.ForEach(node.Operands, Push);
                il.Emit(node.Op == Op.IntegerAdd ? OpCodes.Add : node.Op == Op.IntegerSubtract ? OpCodes.Sub : OpCodes.Mul);
                break;
            case Op.Write:
                EmitWrite(node);
                break;
            case Op.For:
                EmitFor(node);
                break;
            case Op.While:
                EmitWhile(node);
                break;
            case Op.When:
                EmitWhen(node);
                break;
            case Op.Call:
                KernelEmitter.PushContext(il, instructions.Context.Length);
                Array.ForEach(node.Operands, Push);
                il.Emit(OpCodes.Call, methods[(int)node.Immediate]);
                break;
            default:
                instructions.Emit(il, node, Push);
                break;
        }
    }

    private void EmitWrite(Node node)
    {
        if (!variables.TryGetValue(node.Immediate, out LocalBuilder? variable))
        {
            variables[node.Immediate] = variable = Declare(Kind.Real);
        }

        Push(node.Operands[0]);
        if (node.Operands[0].Op == Op.Read)
        {
            instructions.EmitCopy(il);
        }

        il.Emit(OpCodes.Stloc, variable);
    }

    private void EmitFor(Node node)
    {
        LocalBuilder counter = counters[node.Body!.Counter!] = Declare(Kind.Integer);
        LocalBuilder end = Declare(Kind.Integer);
        Label top = il.DefineLabel();
        Label done = il.DefineLabel();
        Push(node.Operands[0]);
        il.Emit(OpCodes.Stloc, counter);
        Push(node.Operands[1]);
        il.Emit(OpCodes.Stloc, end);
        il.Emit(OpCodes.Ldloc, counter);
        il.Emit(OpCodes.Ldloc, end);
        il.Emit(OpCodes.Bge, done);

        il.MarkLabel(top);
        instructions.EmitTurn(il);
        EmitBlock(node.Body);
        il.Emit(OpCodes.Ldloc, counter);
        Push(Node.Constant(Kind.Integer, node.Immediate));
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Stloc, counter);
        il.Emit(OpCodes.Ldloc, counter);
        il.Emit(OpCodes.Ldloc, end);
        il.Emit(OpCodes.Blt, top);
        il.MarkLabel(done);
    }

    private void EmitWhile(Node node)
    {
        Label top = il.DefineLabel();
        il.MarkLabel(top);
        instructions.EmitTurn(il);

        // The body's last statement leaves its answer on the stack.
        EmitBlock(node.Body!);
        il.Emit(OpCodes.Brtrue, top);
    }

    private void EmitWhen(Node node)
    {
        Label done = il.DefineLabel();
        instructions.Emit(il, new Node(Op.Any, Kind.None, node.Operands), Push);
        il.Emit(OpCodes.Brfalse, done);
        EmitBlock(node.Body!);
        il.MarkLabel(done);
    }

    private LocalBuilder NewLocal(Kind kind) =>
        locals >= FreshLocals && spare[(int)kind].TryPop(out LocalBuilder? local) ? local : Declare(kind);

    private LocalBuilder Declare(Kind kind)
    {
        locals++;
        return il.DeclareLocal(instructions.TypeOf(kind));
    }
}
