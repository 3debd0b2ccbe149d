using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;

namespace Dtr.Gpu;

/// <summary>Turns a kernel into PTX or OpenCL C. It needs no device.</summary>
internal static class DeviceCompiler
{
    // OpenCL C lets a compiler fuse a product into a sum unless told not to.
    private const string NoContraction = "#pragma OPENCL FP_CONTRACT OFF\n";

    /// <summary>A context that knows the primitives. After a failed compilation it is of no further use.</summary>
    public static Context CreateContext() =>
        Context.Create(builder =>
        {
            builder.Optimize(OptimizationLevel.O1).DebugSymbols(DebugSymbolsMode.Disabled);
            PrimitiveWriter.Register(builder);
        });

    public static CompiledKernel Compile(Kernel kernel, ILGPU.Backends.Backend target)
    {
        MethodInfo entry = typeof(DeviceEntry).GetMethod(nameof(DeviceEntry.Launch))!.MakeGenericMethod(EmitBody(kernel));
        CompiledKernel compiled = target.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(entry), default);
        return compiled is CLCompiledKernel text
            ? new CLCompiledKernel(
                text.Context,
                (SeparateViewEntryPoint)EntryPointOf(text),
                text.Info,
                NoContraction + text.Source,
                text.CVersion
            )
            : compiled;
    }

    // The constructor that takes a changed source is public, but this argument of it is not.
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_EntryPoint")]
    private static extern EntryPoint EntryPointOf(CompiledKernel kernel);

    private static Type EmitBody(Kernel kernel)
    {
        var instructions = new DeviceInstructions();
        TypeBuilder routines = KernelEmitter.DefineType(kernel);
        MethodBuilder passes = KernelEmitter.Emit(kernel, instructions, routines);
        routines.CreateType();

        TypeBuilder body = ((ModuleBuilder)routines.Module).DefineType(
            kernel.Name + "Body",
            TypeAttributes.Public | TypeAttributes.Sealed | TypeAttributes.SequentialLayout,
            typeof(ValueType)
        );
        body.AddInterfaceImplementation(typeof(IKernelBody));
        Type[] parameters = [.. instructions.Context, typeof(int), typeof(int)];
        ILGenerator il = body.DefineMethod(
                nameof(IKernelBody.Run),
                MethodAttributes.Public | MethodAttributes.Virtual,
                typeof(void),
                parameters
            )
            .GetILGenerator();
        for (short argument = 1; argument <= parameters.Length; argument++)
        {
            il.Emit(OpCodes.Ldarg, argument);
        }

        il.Emit(OpCodes.Call, passes);
        il.Emit(OpCodes.Ret);
        return body.CreateType();
    }
}
