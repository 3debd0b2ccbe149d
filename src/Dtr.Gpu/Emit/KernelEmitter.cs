using System.Reflection;
using System.Reflection.Emit;

namespace Dtr.Gpu;

/// <summary>Lowers a kernel to static methods of a real type, which both the JIT and ILGPU can compile.</summary>
internal static class KernelEmitter
{
    /// <summary>The name of the assemblies that hold kernels. They can see this one's internals.</summary>
    public const string AssemblyName = "Dtr.Kernels";

    public const string EntryName = "Run";

    private const MethodAttributes PublicStatic = MethodAttributes.Public | MethodAttributes.Static;

    public static TypeBuilder DefineType(Kernel kernel) =>
        AssemblyBuilder
            .DefineDynamicAssembly(new AssemblyName(AssemblyName), AssemblyBuilderAccess.RunAndCollect)
            .DefineDynamicModule(AssemblyName)
            .DefineType(kernel.Name, TypeAttributes.Public | TypeAttributes.Abstract | TypeAttributes.Sealed);

    /// <summary>Adds a method for each routine, and returns <c>Run(context..., int firstPass, int endPass)</c>.</summary>
    public static MethodBuilder Emit(Kernel kernel, InstructionSet instructions, TypeBuilder type)
    {
        var methods = new List<MethodBuilder>();
        foreach (Routine routine in kernel.Routines)
        {
            var arguments = new Type[routine.Arity];
            Array.Fill(arguments, instructions.TypeOf(Kind.Integer));
            string name = FormattableString.Invariant($"{routine.Name}_{routine.Number}");
            MethodBuilder method = Define(type, name, instructions, arguments);
            new RoutineEmitter(method.GetILGenerator(), instructions, methods, routine).Emit();
            methods.Add(method);
        }

        MethodBuilder run = Define(type, EntryName, instructions, [typeof(int), typeof(int)]);
        EmitPasses(run.GetILGenerator(), instructions.Context.Length, kernel, methods);
        return run;
    }

    public static void PushContext(ILGenerator il, int count)
    {
        for (short i = 0; i < count; i++)
        {
            il.Emit(OpCodes.Ldarg, i);
        }
    }

    private static MethodBuilder Define(TypeBuilder type, string name, InstructionSet instructions, Type[] arguments)
    {
        MethodBuilder method = type.DefineMethod(name, PublicStatic, typeof(void), [.. instructions.Context, .. arguments]);
        method.SetImplementationFlags(instructions.Implementation);
        method.InitLocals = false;
        return method;
    }

    private static void EmitPasses(ILGenerator il, int context, Kernel kernel, List<MethodBuilder> methods)
    {
        for (int pass = 0; pass < kernel.Passes.Count; pass++)
        {
            Label skip = il.DefineLabel();
            il.Emit(OpCodes.Ldarg, (short)context);
            il.Emit(OpCodes.Ldc_I4, pass);
            il.Emit(OpCodes.Bgt, skip);
            il.Emit(OpCodes.Ldarg, (short)(context + 1));
            il.Emit(OpCodes.Ldc_I4, pass);
            il.Emit(OpCodes.Ble, skip);
            PushContext(il, context);
            il.Emit(OpCodes.Call, methods[kernel.Passes[pass].Number]);
            il.MarkLabel(skip);
        }

        il.Emit(OpCodes.Ret);
    }
}
