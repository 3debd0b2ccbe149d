using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dtr.Gpu;

/// <summary>The vector types of one width, and their intrinsics.</summary>
internal sealed class VectorMethods
{
    private readonly int width;
    private readonly Type portable;
    private readonly Dictionary<string, MethodInfo> found = [];

    public VectorMethods(int width, bool useX86)
    {
        this.width = width;
        (portable, Reals, Words, Halves) = width switch
        {
            2 => (typeof(Vector128), typeof(Vector128<double>), typeof(Vector128<ulong>), typeof(Vector128<uint>)),
            4 => (typeof(Vector256), typeof(Vector256<double>), typeof(Vector256<ulong>), typeof(Vector256<uint>)),
            8 => (typeof(Vector512), typeof(Vector512<double>), typeof(Vector512<ulong>), typeof(Vector512<uint>)),
            _ => throw new ArgumentOutOfRangeException(nameof(width)),
        };

        if (useX86)
        {
            X86Reals =
                width == 2 ? typeof(Sse2)
                : width == 4 ? typeof(Avx)
                : typeof(Avx512F);
            X86Words = width == 4 ? typeof(Avx2) : X86Reals;
        }
    }

    public Type Reals { get; }

    public Type Words { get; }

    /// <summary>The same bits as <see cref="Words"/>, in elements of 32.</summary>
    public Type Halves { get; }

    /// <summary>The x86 class for this width's reals; null where only the portable API is used.</summary>
    public Type? X86Reals { get; }

    public Type? X86Words { get; }

    public MethodInfo Of(Op op) =>
        op switch
        {
            Op.Add => Operator(Reals, "op_Addition"),
            Op.Subtract => Operator(Reals, "op_Subtraction"),
            Op.Multiply => Exact(Reals, "op_Multiply", Reals, Reals),
            Op.Divide => Exact(Reals, "op_Division", Reals, Reals),
            Op.Fma => Exact(portable, "FusedMultiplyAdd", Reals, Reals, Reals),
            Op.Sqrt => Generic("Sqrt", typeof(double)),
            Op.Floor => Exact(portable, "Floor", Reals),
            Op.Min => Exact(X86Reals!, "Min", Reals, Reals),
            Op.Max => Exact(X86Reals!, "Max", Reals, Reals),
            Op.Less => Generic("LessThan", typeof(double)),
            Op.LessOrEqual => Generic("LessThanOrEqual", typeof(double)),
            Op.Equal => Generic("Equals", typeof(double)),
            Op.And => Operator(Reals, "op_BitwiseAnd"),
            Op.Or => Operator(Reals, "op_BitwiseOr"),
            Op.Not => Operator(Reals, "op_OnesComplement"),
            Op.BitAnd => Operator(Words, "op_BitwiseAnd"),
            Op.BitOr => Operator(Words, "op_BitwiseOr"),
            Op.BitXor => Operator(Words, "op_ExclusiveOr"),
            Op.BitAdd => Operator(Words, "op_Addition"),
            Op.AsBits => Generic("AsUInt64", typeof(double)),
            Op.AsReal => Generic("AsDouble", typeof(ulong)),
            Op.IntegerMin => Exact(typeof(Math), nameof(Math.Min), typeof(nint), typeof(nint)),
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };

    public MethodInfo ConditionalSelect() => Generic("ConditionalSelect", typeof(double));

    /// <summary>Found through delegates, because a search among so many overloads would load the vector type of each.</summary>
    public MethodInfo Broadcast(Type element) =>
        (width, element == typeof(double)) switch
        {
            (2, true) => new Func<double, Vector128<double>>(Vector128.Create).Method,
            (2, false) => new Func<ulong, Vector128<ulong>>(Vector128.Create).Method,
            (4, true) => new Func<double, Vector256<double>>(Vector256.Create).Method,
            (4, false) => new Func<ulong, Vector256<ulong>>(Vector256.Create).Method,
            (_, true) => new Func<double, Vector512<double>>(Vector512.Create).Method,
            (_, false) => new Func<ulong, Vector512<ulong>>(Vector512.Create).Method,
        };

    public MethodInfo Operator(Type type, string name) => Find(type == Reals ? name : name + "Words", () => type.GetMethod(name));

    public MethodInfo Exact(Type type, string name, params Type[] parameters) =>
        Find(name + parameters[0].Name, () => type.GetMethod(name, parameters));

    public MethodInfo Generic(string name, Type element) => Find(name, () =>
        {
            MemberInfo[] named = portable.GetMember(name, MemberTypes.Method, BindingFlags.Public | BindingFlags.Static);
            return ((MethodInfo?)Array.Find(named, member => ((MethodInfo)member).IsGenericMethodDefinition))?.MakeGenericMethod(
                element
            );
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
