using System.Globalization;
using System.Reflection;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.IR.Values;

namespace Dtr.Gpu;

/// <summary>Teaches ILGPU's two code generators to write the <see cref="Primitives"/>.</summary>
internal static class PrimitiveWriter
{
    private static readonly Dictionary<MethodBase, SpeltAttribute> Spellings = typeof(Primitives)
        .GetMethods(BindingFlags.Public | BindingFlags.Static)
        .ToDictionary(MethodBase (method) => method, method => method.GetCustomAttribute<SpeltAttribute>()!);

    public static void Register(Context.Builder builder)
    {
        var ptx = new PTXIntrinsic(typeof(PrimitiveWriter), nameof(WritePtx), IntrinsicImplementationMode.GenerateCode);
        var openCL = new CLIntrinsic(typeof(PrimitiveWriter), nameof(WriteOpenCL), IntrinsicImplementationMode.GenerateCode);
        IntrinsicImplementationManager intrinsics = builder.GetIntrinsicManager();
        foreach (MethodInfo primitive in Spellings.Keys.Cast<MethodInfo>())
        {
            intrinsics.RegisterMethod(primitive, ptx);
            intrinsics.RegisterMethod(primitive, openCL);
        }
    }

    private static void WritePtx(PTXBackend backend, PTXCodeGenerator generator, Value call)
    {
        using PTXCodeGenerator.CommandEmitter command = generator.BeginCommand(SpellingOf(call).Ptx);
        command.AppendArgument(generator.AllocateHardware(call));
        foreach (Value operand in call.Nodes)
        {
            command.AppendArgument(generator.LoadPrimitive(operand));
        }
    }

    private static void WriteOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
    {
        var operands = new object[call.Count];
        for (int i = 0; i < operands.Length; i++)
        {
            Value operand = call[i];
            operands[i] = operand is PrimitiveValue constant ? Literal(constant) : generator.Load(operand).VariableName;
        }

        using CLCodeGenerator.StatementEmitter statement = generator.BeginStatement(generator.Allocate(call));
        statement.AppendCommand(string.Format(CultureInfo.InvariantCulture, SpellingOf(call).OpenCL, operands));
    }

    private static SpeltAttribute SpellingOf(Value call) => Spellings[((MethodCall)call).Target.Source];

    private static string Literal(PrimitiveValue constant) =>
        constant.BasicValueType switch
        {
            BasicValueType.Float64 => FormattableString.Invariant($"as_double(0x{constant.RawValue:X}UL)"),
            BasicValueType.Int64 => FormattableString.Invariant($"as_long(0x{constant.RawValue:X}UL)"),
            _ => FormattableString.Invariant($"((int){constant.Int32Value})"),
        };
}
