using System.Reflection;
using System.Reflection.Emit;

namespace Dtr.Gpu;

/// <summary>The kernel language for one device thread, as calls of <see cref="Primitives"/>.</summary>
internal sealed class DeviceInstructions : InstructionSet
{
    private const int SlotBytes = Tiles.Width * sizeof(double);

    private static readonly Dictionary<string, MethodInfo> ByName = typeof(Primitives)
        .GetMethods(BindingFlags.Public | BindingFlags.Static)
        .ToDictionary(method => method.Name);

    /// <summary>The thread's first slot of scratch, and the start of the shared buffer.</summary>
    public override Type[] Context { get; } = [typeof(double).MakeByRefType(), typeof(double).MakeByRefType()];

    // ILGPU's time grows faster than a method's length; the driver's compiler inlines what is worth it.
    public override MethodImplAttributes Implementation => MethodImplAttributes.NoInlining;

    public override Type TypeOf(Kind kind) =>
        kind switch
        {
            Kind.Real => typeof(double),
            Kind.Mask => typeof(bool),
            Kind.Bits => typeof(long),
            _ => typeof(int),
        };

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
                push(node.Operands[1]);
                push(node.Operands[2]);
                push(node.Operands[0]);
                Call(il, nameof(Primitives.Select));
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

    // At the end of a loop ILGPU updates its variables in place, and one that is a plain copy of another then gets the wrong value.
    public override void EmitCopy(ILGenerator il) => Call(il, nameof(Primitives.Copy));

    // ILGPU mistakes a loop with no call or store in it for a conditional, and overflows its stack. The driver drops this copy.
    public override void EmitTurn(ILGenerator il)
    {
        il.Emit(OpCodes.Ldc_R8, 0.0);
        EmitCopy(il);
        il.Emit(OpCodes.Pop);
    }

    private void EmitOnStack(ILGenerator il, Node node)
    {
        switch (node.Op)
        {
            case Op.Any:
                break;
            case Op.ShiftLeft or Op.ShiftRight:
                il.Emit(OpCodes.Ldc_I4, (int)node.Immediate);
                Call(il, node.Op.ToString());
                break;
            case Op.Min or Op.Max:
                EmitChoice(il, node.Op);
                break;
            default:
                Call(il, node.Op.ToString());
                break;
        }
    }

    private static void EmitConstant(ILGenerator il, Node node)
    {
        if (node.Kind is Kind.Integer or Kind.Mask)
        {
            il.Emit(OpCodes.Ldc_I4, (int)node.Immediate);
        }
        else if (node.Kind == Kind.Bits)
        {
            il.Emit(OpCodes.Ldc_I8, node.Immediate);
        }
        else if (node.Immediate == 0 || double.IsNormal(node.RealValue))
        {
            il.Emit(OpCodes.Ldc_R8, node.RealValue);
        }
        else
        {
            // ILGPU's OpenCL text would lose the sign of a zero and the bits of a NaN.
            il.Emit(OpCodes.Ldc_I8, node.Immediate);
            Call(il, nameof(Primitives.AsReal));
        }
    }

    // The devices' own minimum and maximum pass over a NaN, where the language gives the second operand.
    private void EmitChoice(ILGenerator il, Op op)
    {
        (LocalBuilder a, LocalBuilder b) = StoreOperands(il);
        il.Emit(OpCodes.Ldloc, op == Op.Min ? a : b);
        il.Emit(OpCodes.Ldloc, op == Op.Min ? b : a);
        Call(il, nameof(Primitives.Less));
        Call(il, nameof(Primitives.Select));
    }

    private static void EmitScratch(ILGenerator il, Node node, Action<Node> push)
    {
        push(node.Operands[0]);
        if (node.Op == Op.Tally)
        {
            push(node.Operands[1]);
            Call(il, nameof(Primitives.Truncate));
            il.Emit(OpCodes.Add);
        }

        Locate(il, SlotBytes, OpCodes.Ldarg_0);
        if (node.Op == Op.Tally)
        {
            il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Ldind_R8);
            push(node.Operands[2]);
            Call(il, nameof(Primitives.Add));
        }
        else if (node.Op == Op.Store)
        {
            push(node.Operands[1]);
        }

        il.Emit(node.Op == Op.Load ? OpCodes.Ldind_R8 : OpCodes.Stind_R8);
    }

    private static void EmitShared(ILGenerator il, Node node, Action<Node> push)
    {
        push(node.Operands[0]);
        Locate(il, sizeof(double), OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldind_R8);
        if (node.Op == Op.SharedInteger)
        {
            Call(il, nameof(Primitives.Truncate));
        }
    }

    private static void EmitMultiplyLow(ILGenerator il, Node node, Action<Node> push)
    {
        foreach (Node operand in node.Operands)
        {
            if (operand.IsConstant)
            {
                il.Emit(OpCodes.Ldc_I4, (int)operand.Immediate);
            }
            else
            {
                push(operand);
                Call(il, nameof(Primitives.LowWord));
            }
        }

        Call(il, nameof(Primitives.MultiplyLow));
    }

    private static void Locate(ILGenerator il, int bytes, OpCode loadOrigin)
    {
        il.Emit(OpCodes.Ldc_I4, bytes);
        il.Emit(loadOrigin);
        Call(il, nameof(Primitives.Locate));
    }

    private static void Call(ILGenerator il, string primitive) => il.Emit(OpCodes.Call, ByName[primitive]);
}
