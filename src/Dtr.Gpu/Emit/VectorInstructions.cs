using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;

namespace Dtr.Gpu;

/// <summary>
/// The kernel language on CPU vectors. Each operation is a direct call of a vector intrinsic, so nothing rests on inlining.
/// Scratch holds one vector a slot. Masks are vectors of reals, which the JIT keeps in mask registers where there are any.
/// The JIT would hoist every constant into a register and spill the values that change, so constants and invariants are read from
/// a <see cref="Pool"/> of vectors that lies just below scratch.
/// </summary>
/// <param name="width">2, 4 or 8 lanes.</param>
/// <param name="useX86">Whether to use the x86 instructions of that width, for what the portable types lack.</param>
internal sealed class VectorInstructions(int width, bool useX86) : InstructionSet
{
    private readonly VectorMethods methods = new(width, useX86);
    private readonly Dictionary<long, int> constants = [];

    /// <summary>The addresses of scratch and of the shared buffer.</summary>
    public override Type[] Context { get; } = [typeof(nint), typeof(nint)];

    // Without tiering a kernel is fast from its first call, whatever the host's runtime settings.
    public override MethodImplAttributes Implementation =>
        MethodImplAttributes.AggressiveOptimization | MethodImplAttributes.NoInlining;

    public override int InvariantsInRegisters => 4;

    /// <summary>What each lane of the vectors below scratch must hold at the start, from the nearest one down.</summary>
    public List<long> Pool { get; } = [];

    public static bool HasX86(int width) =>
        width == 2 ? Sse2.IsSupported
        : width == 4 ? Avx2.IsSupported
        : Avx512F.IsSupported;

    public override Type TypeOf(Kind kind) =>
        kind == Kind.Integer ? typeof(nint)
        : kind == Kind.Bits ? methods.Words
        : methods.Reals;

    public override void Emit(ILGenerator il, Node node, Action<Node> push)
    {
        switch (node.Op)
        {
            case Op.Constant:
                EmitConstant(il, node);
                break;
            case Op.Load or Op.Store or Op.Tally:
                EmitScratch(il, node, push);
                break;
            case Op.SharedReal or Op.SharedInteger:
                EmitShared(il, node, push);
                break;
            case Op.Select:
                EmitSelect(il, node, push);
                break;
            case Op.Fma when methods.X86Reals is not null && (width == 8 || Fma.IsSupported):
                EmitFma(il, node, push);
                break;
            case Op.Negate or Op.Abs:
                push(node.Operands[0]);
                EmitConstant(il, Node.Constant(Kind.Real, node.Op == Op.Negate ? long.MinValue : long.MaxValue));
                il.Emit(OpCodes.Call, methods.Operator(methods.Reals, node.Op == Op.Negate ? "op_ExclusiveOr" : "op_BitwiseAnd"));
                break;
            case Op.MultiplyLow:
                EmitMultiplyLow(il, node, push);
                break;
            default:
                Array.ForEach(node.Operands, push);
                EmitOnStack(il, node);
                break;
        }
    }

    public override int Park(ILGenerator il, Kind kind, Action compute)
    {
        int place = Pool.Count;
        Pool.Add(0);
        PushPoolAddress(il, place);
        compute();
        il.Emit(OpCodes.Stobj, TypeOf(kind));
        return place;
    }

    public override void Fetch(ILGenerator il, Kind kind, int place)
    {
        PushPoolAddress(il, place);
        il.Emit(OpCodes.Ldobj, TypeOf(kind));
    }

    private static bool IsZero(Node node) => node.IsConstant && node.Immediate == 0;

    private void EmitChoice(ILGenerator il, Op op)
    {
        (LocalBuilder a, LocalBuilder b) = StoreOperands(il);
        il.Emit(OpCodes.Call, methods.Generic(op == Op.Min ? "LessThan" : "GreaterThan", typeof(double)));
        il.Emit(OpCodes.Ldloc, a);
        il.Emit(OpCodes.Ldloc, b);
        il.Emit(OpCodes.Call, methods.ConditionalSelect());
    }

    private void EmitOnStack(ILGenerator il, Node node)
    {
        switch (node.Op)
        {
            case Op.IntegerDivide:
                il.Emit(OpCodes.Div);
                break;
            case Op.IntegerToReal:
                il.Emit(OpCodes.Conv_R8);
                il.Emit(OpCodes.Call, methods.Broadcast(typeof(double)));
                break;
            case Op.IntegerToBits:
                il.Emit(OpCodes.Conv_U8);
                il.Emit(OpCodes.Call, methods.Broadcast(typeof(ulong)));
                break;
            case Op.ShiftLeft or Op.ShiftRight:
                il.Emit(OpCodes.Ldc_I4, (int)node.Immediate);
                il.Emit(
                    OpCodes.Call,
                    methods.Operator(methods.Words, node.Op == Op.ShiftLeft ? "op_LeftShift" : "op_UnsignedRightShift")
                );
                break;
            case Op.Any:
                il.Emit(OpCodes.Call, methods.Generic("ExtractMostSignificantBits", typeof(double)));
                il.Emit(OpCodes.Conv_U4);
                break;
            case Op.Min or Op.Max when methods.X86Reals is null:
                EmitChoice(il, node.Op);
                break;
            default:
                il.Emit(OpCodes.Call, methods.Of(node.Op));
                break;
        }
    }

    private void EmitConstant(ILGenerator il, Node node)
    {
        if (node.Kind == Kind.Integer)
        {
            il.Emit(OpCodes.Ldc_I4, (int)node.Immediate);
            il.Emit(OpCodes.Conv_I);
        }
        else
        {
            long bits = node.Kind == Kind.Mask ? -node.Immediate : node.Immediate;
            if (constants.TryAdd(bits, Pool.Count))
            {
                Pool.Add(bits);
            }

            Fetch(il, node.Kind, constants[bits]);
        }
    }

    private void PushPoolAddress(ILGenerator il, int place)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldc_I4, -(place + 1) * width * sizeof(double));
        il.Emit(OpCodes.Add);
    }

    /// <summary>Scales each part of a sum by itself, so that the JIT hoists a column's start and makes a constant a displacement.</summary>
    private void AddToAddress(ILGenerator il, Node slot, Block? home, Action<Node> push)
    {
        if (slot.Op == Op.IntegerAdd && slot.Home == home)
        {
            AddToAddress(il, slot.Operands[0], home, push);
            AddToAddress(il, slot.Operands[1], home, push);
            return;
        }

        push(slot);
        il.Emit(OpCodes.Ldc_I4, width * sizeof(double));
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Add);
    }

    /// <summary>x86 negates the product or the addend for nothing, which the JIT does not notice by itself.</summary>
    private void EmitFma(ILGenerator il, Node node, Action<Node> push)
    {
        foreach (Node operand in node.Operands)
        {
            push(operand.Op == Op.Negate ? operand.Operands[0] : operand);
        }

        string negated = (node.Operands[0].Op == Op.Negate) != (node.Operands[1].Op == Op.Negate) ? "Negated" : "";
        string name = (node.Operands[2].Op == Op.Negate ? "MultiplySubtract" : "MultiplyAdd") + negated;
        Type[] operands = [methods.Reals, methods.Reals, methods.Reals];
        il.Emit(
            OpCodes.Call,
            width == 8 ? methods.Exact(typeof(Avx512F), "Fused" + name, operands) : methods.Exact(typeof(Fma), name, operands)
        );
    }

    private void EmitScratch(ILGenerator il, Node node, Action<Node> push)
    {
        il.Emit(OpCodes.Ldarg_0);
        AddToAddress(il, node.Operands[0], node.Home, push);
        for (int i = 1; i < node.Operands.Length; i++)
        {
            push(node.Operands[i]);
        }

        if (node.Op == Op.Tally)
        {
            il.Emit(
                OpCodes.Call,
                methods.Exact(typeof(VectorFallbacks), nameof(VectorFallbacks.Tally), typeof(nint), methods.Reals, methods.Reals)
            );
        }
        else
        {
            il.Emit(node.Op == Op.Load ? OpCodes.Ldobj : OpCodes.Stobj, methods.Reals);
        }
    }

    private void EmitShared(ILGenerator il, Node node, Action<Node> push)
    {
        il.Emit(OpCodes.Ldarg_1);
        push(node.Operands[0]);
        il.Emit(OpCodes.Ldc_I4, sizeof(double));
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Ldind_R8);
        if (node.Op == Op.SharedReal)
        {
            il.Emit(OpCodes.Call, methods.Broadcast(typeof(double)));
        }
        else
        {
            il.Emit(OpCodes.Conv_I);
        }
    }

    private void EmitSelect(ILGenerator il, Node node, Action<Node> push)
    {
        (Node condition, Node whenTrue, Node whenFalse) = (node.Operands[0], node.Operands[1], node.Operands[2]);
        if (width < 8 && (IsZero(whenFalse) || IsZero(whenTrue)))
        {
            push(IsZero(whenFalse) ? whenTrue : whenFalse);
            push(condition);
            il.Emit(OpCodes.Call, IsZero(whenFalse) ? methods.Of(Op.And) : methods.Generic("AndNot", typeof(double)));
        }
        else if (methods.X86Reals == typeof(Avx))
        {
            // The portable form takes three instructions unless the JIT sees the comparison.
            push(whenFalse);
            push(whenTrue);
            push(condition);
            il.Emit(
                OpCodes.Call,
                methods.Exact(typeof(Avx), nameof(Avx.BlendVariable), methods.Reals, methods.Reals, methods.Reals)
            );
        }
        else
        {
            Array.ForEach(node.Operands, push);
            il.Emit(OpCodes.Call, methods.ConditionalSelect());
        }
    }

    private void EmitMultiplyLow(ILGenerator il, Node node, Action<Node> push)
    {
        foreach (Node operand in node.Operands)
        {
            push(operand);
            if (methods.X86Words is not null)
            {
                il.Emit(OpCodes.Call, methods.Generic("AsUInt32", typeof(ulong)));
            }
        }

        il.Emit(
            OpCodes.Call,
            methods.X86Words is null
                ? methods.Exact(typeof(VectorFallbacks), nameof(VectorFallbacks.MultiplyLow), methods.Words, methods.Words)
                : methods.Exact(methods.X86Words, "Multiply", methods.Halves, methods.Halves)
        );
    }
}
