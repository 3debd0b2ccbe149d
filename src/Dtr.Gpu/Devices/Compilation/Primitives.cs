using ILGPU.IR.Intrinsics;

namespace Dtr.Gpu;

/// <summary>How a primitive is written in each device language.</summary>
/// <param name="ptx">A PTX opcode, which takes the result and then the operands.</param>
/// <param name="openCL">An OpenCL C expression, with {0}, {1} and {2} for the operands.</param>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SpeltAttribute(string ptx, string openCL) : Attribute
{
    public string Ptx { get; } = ptx;

    public string OpenCL { get; } = openCL;
}

/// <summary>
/// The scalar operations that device kernels are made of, each named after its <see cref="Op"/>. The bodies never run: ILGPU
/// takes each call as an intrinsic, and <see cref="PrimitiveWriter"/> writes its spelling. Left to itself, ILGPU 1.5 has no fused
/// multiply-add, regroups floating-point constants, inverts comparisons with NaN and multiplies unsigned words as signed ones.
/// </summary>
internal static class Primitives
{
    // Without an explicit rounding mode, NVIDIA's assembler may fuse a product into a sum.
    [IntrinsicImplementation, Spelt("add.rn.f64", "{0} + {1}")]
    public static double Add(double a, double b) => default;

    [IntrinsicImplementation, Spelt("sub.rn.f64", "{0} - {1}")]
    public static double Subtract(double a, double b) => default;

    [IntrinsicImplementation, Spelt("mul.rn.f64", "{0} * {1}")]
    public static double Multiply(double a, double b) => default;

    [IntrinsicImplementation, Spelt("div.rn.f64", "{0} / {1}")]
    public static double Divide(double a, double b) => default;

    [IntrinsicImplementation, Spelt("fma.rn.f64", "fma({0}, {1}, {2})")]
    public static double Fma(double a, double b, double c) => default;

    [IntrinsicImplementation, Spelt("mov.f64", "{0}")]
    public static double Copy(double a) => default;

    [IntrinsicImplementation, Spelt("neg.f64", "-{0}")]
    public static double Negate(double a) => default;

    [IntrinsicImplementation, Spelt("abs.f64", "fabs({0})")]
    public static double Abs(double a) => default;

    [IntrinsicImplementation, Spelt("sqrt.rn.f64", "sqrt({0})")]
    public static double Sqrt(double a) => default;

    [IntrinsicImplementation, Spelt("cvt.rmi.f64.f64", "floor({0})")]
    public static double Floor(double a) => default;

    [IntrinsicImplementation, Spelt("selp.f64", "{2} ? {0} : {1}")]
    public static double Select(double whenTrue, double whenFalse, bool condition) => default;

    [IntrinsicImplementation, Spelt("setp.lt.f64", "{0} < {1}")]
    public static bool Less(double a, double b) => default;

    [IntrinsicImplementation, Spelt("setp.le.f64", "{0} <= {1}")]
    public static bool LessOrEqual(double a, double b) => default;

    [IntrinsicImplementation, Spelt("setp.eq.f64", "{0} == {1}")]
    public static bool Equal(double a, double b) => default;

    [IntrinsicImplementation, Spelt("and.pred", "{0} & {1}")]
    public static bool And(bool a, bool b) => default;

    [IntrinsicImplementation, Spelt("or.pred", "{0} | {1}")]
    public static bool Or(bool a, bool b) => default;

    [IntrinsicImplementation, Spelt("not.pred", "!{0}")]
    public static bool Not(bool a) => default;

    [IntrinsicImplementation, Spelt("and.b64", "{0} & {1}")]
    public static long BitAnd(long a, long b) => default;

    [IntrinsicImplementation, Spelt("or.b64", "{0} | {1}")]
    public static long BitOr(long a, long b) => default;

    [IntrinsicImplementation, Spelt("xor.b64", "{0} ^ {1}")]
    public static long BitXor(long a, long b) => default;

    [IntrinsicImplementation, Spelt("add.u64", "as_long((ulong){0} + (ulong){1})")]
    public static long BitAdd(long a, long b) => default;

    [IntrinsicImplementation, Spelt("shl.b64", "as_long((ulong){0} << {1})")]
    public static long ShiftLeft(long a, int places) => default;

    [IntrinsicImplementation, Spelt("shr.u64", "as_long((ulong){0} >> {1})")]
    public static long ShiftRight(long a, int places) => default;

    [IntrinsicImplementation, Spelt("cvt.u32.u64", "as_int((uint){0})")]
    public static int LowWord(long a) => default;

    [IntrinsicImplementation, Spelt("mul.wide.u32", "as_long((ulong)(uint){0} * (ulong)(uint){1})")]
    public static long MultiplyLow(int a, int b) => default;

    [IntrinsicImplementation, Spelt("mov.b64", "as_long({0})")]
    public static long AsBits(double a) => default;

    [IntrinsicImplementation, Spelt("mov.b64", "as_double({0})")]
    public static double AsReal(long a) => default;

    [IntrinsicImplementation, Spelt("div.s32", "{0} / {1}")]
    public static int IntegerDivide(int a, int b) => default;

    [IntrinsicImplementation, Spelt("min.s32", "min({0}, {1})")]
    public static int IntegerMin(int a, int b) => default;

    [IntrinsicImplementation, Spelt("cvt.rn.f64.s32", "(double){0}")]
    public static double IntegerToReal(int a) => default;

    [IntrinsicImplementation, Spelt("cvt.s64.s32", "(long){0}")]
    public static long IntegerToBits(int a) => default;

    [IntrinsicImplementation, Spelt("cvt.rzi.s32.f64", "(int){0}")]
    public static int Truncate(double a) => default;

    /// <summary>The address <paramref name="count"/> steps of <paramref name="bytes"/> past <paramref name="origin"/>.</summary>
    [IntrinsicImplementation, Spelt("mad.wide.s32", "{2} + (long){0} * ({1} / 8)")]
    public static ref double Locate(int count, int bytes, ref double origin) => ref origin;
}
