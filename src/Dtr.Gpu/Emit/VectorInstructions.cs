using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dtr.Gpu;

/// <summary>
/// The kernel language on CPU vectors. Each operation is a direct call of a vector intrinsic, so nothing rests on inlining.
/// Scratch holds one vector a slot. Masks are vectors of reals, which the JIT keeps in mask registers where there are any.
/// The JIT would hoist every constant into a register and spill the values that change, so constants and invariants are read from
/// a <see cref="Pool"/> of vectors that lies just below scratch.
/// </summary>
internal sealed class VectorInstructions : InstructionSet
{
    private readonly int width;
    private readonly Type portable;
    private readonly Type reals;
    private readonly Type words;
    private readonly Type halves;

    // The x86 classes for this width, where the processor has them.
    private readonly Type? x86Reals;
    private readonly Type? x86Words;
    private readonly Dictionary<long, int> constants = [];
    private readonly Dictionary<string, MethodInfo> found = [];

    /// <param name="width">2, 4 or 8 lanes.</param>
    /// <param name="useX86">Whether to use the x86 instructions of that width, for what the portable types lack.</param>
    public VectorInstructions(int width, bool useX86)
    {
        this.width = width;
        (portable, reals, words, halves) = width switch
        {
            2 => (typeof(Vector128), typeof(Vector128<double>), typeof(Vector128<ulong>), typeof(Vector128<uint>)),
            4 => (typeof(Vector256), typeof(Vector256<double>), typeof(Vector256<ulong>), typeof(Vector256<uint>)),
            8 => (typeof(Vector512), typeof(Vector512<double>), typeof(Vector512<ulong>), typeof(Vector512<uint>)),
            _ => throw new ArgumentOutOfRangeException(nameof(width)),
        };

        if (useX86)
        {
            x86Reals = width == 2 ? typeof(Sse2) : width == 4 ? typeof(Avx) : typeof(Avx512F);
            x86Words = width == 4 ? typeof(Avx2) : x86Reals;
        }
    }

    /// <summary>The addresses of scratch and of the shared buffer.</summary>
    public override Type[] Context { get; } = [typeof(nint), typeof(nint)];

    // Without tiering a kernel is fast from its first call, whatever the host's runtime settings.
    public override MethodImplAttributes Implementation => MethodImplAttributes.AggressiveOptimization | MethodImplAttributes.NoInlining;

    public override int InvariantsInRegisters => 4;

    /// <summary>What each lane of the vectors below scratch must hold at the start, from the nearest one down.</summary>
    public List<long> Pool { get; } = [];

    public static bool HasX86(int width) => width == 2 ? Sse2.IsSupported : width == 4 ? Avx2.IsSupported : Avx512F.IsSupported;

    public override Type TypeOf(Kind kind) => kind == Kind.Integer ? typeof(nint) : kind == Kind.Bits ? words : reals;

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
            case Op.Fma when x86Reals is not null && (width == 8 || Fma.IsSupported):
                EmitFma(il, node, push);
                break;
            case Op.Negate or Op.Abs:
                push(node.Operands[0]);
                EmitConstant(il, Node.Constant(Kind.Real, node.Op == Op.Negate ? long.MinValue : long.MaxValue));
                il.Emit(OpCodes.Call, Operator(reals, node.Op == Op.Negate ? "op_ExclusiveOr" : "op_BitwiseAnd"));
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

    private static void EmitChoice(ILGenerator il, Type type, MethodInfo compare, MethodInfo select)
    {
        LocalBuilder b = il.DeclareLocal(type);
        LocalBuilder a = il.DeclareLocal(type);
        il.Emit(OpCodes.Stloc, b);
        il.Emit(OpCodes.Stloc, a);
        il.Emit(OpCodes.Ldloc, a);
        il.Emit(OpCodes.Ldloc, b);
        il.Emit(OpCodes.Call, compare);
        il.Emit(OpCodes.Ldloc, a);
        il.Emit(OpCodes.Ldloc, b);
        il.Emit(OpCodes.Call, select);
    }

    private void EmitOnStack(ILGenerator il, Node node)
    {
        switch (node.Op)
        {
            case Op.IntegerAdd or Op.IntegerSubtract:
                il.Emit(node.Op == Op.IntegerAdd ? OpCodes.Add : OpCodes.Sub);
                break;
            case Op.IntegerMultiply or Op.IntegerDivide:
                il.Emit(node.Op == Op.IntegerMultiply ? OpCodes.Mul : OpCodes.Div);
                break;
            case Op.IntegerToReal:
                il.Emit(OpCodes.Conv_R8);
                il.Emit(OpCodes.Call, Broadcast(typeof(double)));
                break;
            case Op.IntegerToBits:
                il.Emit(OpCodes.Conv_U8);
                il.Emit(OpCodes.Call, Broadcast(typeof(ulong)));
                break;
            case Op.ShiftLeft or Op.ShiftRight:
                il.Emit(OpCodes.Ldc_I4, (int)node.Immediate);
                il.Emit(OpCodes.Call, Operator(words, node.Op == Op.ShiftLeft ? "op_LeftShift" : "op_UnsignedRightShift"));
                break;
            case Op.Any:
                il.Emit(OpCodes.Call, Generic("ExtractMostSignificantBits", typeof(double)));
                il.Emit(OpCodes.Conv_U4);
                break;
            case Op.Min or Op.Max when x86Reals is null:
                EmitChoice(il, reals, Generic(node.Op == Op.Min ? "LessThan" : "GreaterThan", typeof(double)), ConditionalSelect());
                break;
            default:
                il.Emit(OpCodes.Call, MethodOf(node.Op));
                break;
        }
    }

    private MethodInfo MethodOf(Op op) => op switch
    {
        Op.Add => Operator(reals, "op_Addition"),
        Op.Subtract => Operator(reals, "op_Subtraction"),
        Op.Multiply => Exact(reals, "op_Multiply", reals, reals),
        Op.Divide => Exact(reals, "op_Division", reals, reals),
        Op.Fma => Exact(portable, "FusedMultiplyAdd", reals, reals, reals),
        Op.Sqrt => Generic("Sqrt", typeof(double)),
        Op.Floor => Exact(portable, "Floor", reals),
        Op.Min => Exact(x86Reals!, "Min", reals, reals),
        Op.Max => Exact(x86Reals!, "Max", reals, reals),
        Op.Less => Generic("LessThan", typeof(double)),
        Op.LessOrEqual => Generic("LessThanOrEqual", typeof(double)),
        Op.Equal => Generic("Equals", typeof(double)),
        Op.And => Operator(reals, "op_BitwiseAnd"),
        Op.Or => Operator(reals, "op_BitwiseOr"),
        Op.Not => Operator(reals, "op_OnesComplement"),
        Op.BitAnd => Operator(words, "op_BitwiseAnd"),
        Op.BitOr => Operator(words, "op_BitwiseOr"),
        Op.BitXor => Operator(words, "op_ExclusiveOr"),
        Op.BitAdd => Operator(words, "op_Addition"),
        Op.AsBits => Generic("AsUInt64", typeof(double)),
        Op.AsReal => Generic("AsDouble", typeof(ulong)),
        Op.IntegerMin => Exact(typeof(Math), nameof(Math.Min), typeof(nint), typeof(nint)),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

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
        il.Emit(OpCodes.Call, width == 8 ? Exact(x86Reals!, "Fused" + name, reals, reals, reals) : Exact(typeof(Fma), name, reals, reals, reals));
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
            il.Emit(OpCodes.Call, Exact(typeof(VectorFallbacks), nameof(VectorFallbacks.Tally), typeof(nint), reals, reals));
        }
        else
        {
            il.Emit(node.Op == Op.Load ? OpCodes.Ldobj : OpCodes.Stobj, reals);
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
            il.Emit(OpCodes.Call, Broadcast(typeof(double)));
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
            il.Emit(OpCodes.Call, IsZero(whenFalse) ? MethodOf(Op.And) : Generic("AndNot", typeof(double)));
        }
        else if (x86Reals == typeof(Avx))
        {
            // The portable form takes three instructions unless the JIT sees the comparison.
            push(whenFalse);
            push(whenTrue);
            push(condition);
            il.Emit(OpCodes.Call, Exact(typeof(Avx), nameof(Avx.BlendVariable), reals, reals, reals));
        }
        else
        {
            Array.ForEach(node.Operands, push);
            il.Emit(OpCodes.Call, ConditionalSelect());
        }
    }

    private void EmitMultiplyLow(ILGenerator il, Node node, Action<Node> push)
    {
        foreach (Node operand in node.Operands)
        {
            push(operand);
            if (x86Words is not null)
            {
                il.Emit(OpCodes.Call, Generic("AsUInt32", typeof(ulong)));
            }
        }

        il.Emit(OpCodes.Call, x86Words is null
            ? Exact(typeof(VectorFallbacks), nameof(VectorFallbacks.MultiplyLow), words, words)
            : Exact(x86Words, "Multiply", halves, halves));
    }

    private MethodInfo ConditionalSelect() => Generic("ConditionalSelect", typeof(double));

    private MethodInfo Broadcast(Type element) => Exact(portable, "Create", element);

    private MethodInfo Operator(Type type, string name) => Find(type == reals ? name : name + "Words", () => type.GetMethod(name));

    private MethodInfo Exact(Type type, string name, params Type[] parameters) =>
        Find(name + parameters[0].Name, () => type.GetMethod(name, parameters));

    private MethodInfo Generic(string name, Type element) => Find(name, () =>
    {
        MemberInfo[] named = portable.GetMember(name, MemberTypes.Method, BindingFlags.Public | BindingFlags.Static);
        return ((MethodInfo?)Array.Find(named, member => ((MethodInfo)member).IsGenericMethodDefinition))?.MakeGenericMethod(element);
    });

    private MethodInfo Find(string key, Func<MethodInfo?> search)
    {
        if (!found.TryGetValue(key, out MethodInfo? method))
        {
            found[key] = method = search() ?? throw new MissingMethodException(portable.Name, key);
        }

        return method;
    }
}
