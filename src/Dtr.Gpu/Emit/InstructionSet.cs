using System.Reflection;
using System.Reflection.Emit;

namespace Dtr.Gpu;

/// <summary>How one lane type carries out the operations of the kernel language.</summary>
internal abstract class InstructionSet
{
    /// <summary>The leading parameters of every emitted method, through which it reaches scratch and the shared buffer.</summary>
    public abstract Type[] Context { get; }

    /// <summary>How routines are marked for the compiler that takes them next.</summary>
    public virtual MethodImplAttributes Implementation => MethodImplAttributes.IL;

    /// <summary>A routine with more loop invariants than this has them kept in memory, by <see cref="Park"/>.</summary>
    public virtual int InvariantsInRegisters => int.MaxValue;

    /// <summary>Stores what <paramref name="compute"/> leaves on the stack, and gives its place.</summary>
    public virtual int Park(ILGenerator il, Kind kind, Action compute) => throw new NotSupportedException();

    /// <summary>Puts a parked value on the stack.</summary>
    public virtual void Fetch(ILGenerator il, Kind kind, int place) => throw new NotSupportedException();

    /// <summary>The type that holds a value. An integer is an <see cref="int"/> or an <see cref="nint"/>.</summary>
    public abstract Type TypeOf(Kind kind);

    /// <summary>
    /// Emits one operation, from <see cref="Op.Constant"/> to <see cref="Op.Tally"/>, leaving its value on the stack.
    /// <paramref name="push"/> puts an operand on the stack, and is called once for each, in any order.
    /// In place of a negation or of an integer sum, it may be given their own operands.
    /// </summary>
    public abstract void Emit(ILGenerator il, Node node, Action<Node> push);

    /// <summary>Called with a real on the stack that passes unchanged from one variable to another.</summary>
    public virtual void EmitCopy(ILGenerator il) { }

    /// <summary>Called at the top of each loop's body.</summary>
    public virtual void EmitTurn(ILGenerator il) { }

    /// <summary>Copies the two reals on the stack to locals, and leaves them on it.</summary>
    protected (LocalBuilder A, LocalBuilder B) StoreOperands(ILGenerator il)
    {
        LocalBuilder a = il.DeclareLocal(TypeOf(Kind.Real));
        LocalBuilder b = il.DeclareLocal(TypeOf(Kind.Real));
        il.Emit(OpCodes.Stloc, b);
        il.Emit(OpCodes.Stloc, a);
        il.Emit(OpCodes.Ldloc, a);
        il.Emit(OpCodes.Ldloc, b);
        return (a, b);
    }
}
