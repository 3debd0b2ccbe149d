using static System.BitConverter;

namespace Dtr.Gpu.Tests;

internal delegate long PtxOperation(long a, long b, long c);

/// <summary>
/// The meaning of each PTX opcode that kernels use, from NVIDIA's PTX ISA. A signature gives the registers of the result and then of the
/// operands: f for float64, d for 64 bits, x for either, r for 32 bits, p for a predicate. Arithmetic without a rounding mode is left out,
/// since the assembler may fuse it.
/// </summary>
internal static class PtxOpcodes
{
    public static readonly Dictionary<string, (string Signature, PtxOperation Run)> All = new()
    {
        ["add.rn.f64"] = ("fff", (a, b, _) => Bits(Real(a) + Real(b))),
        ["sub.rn.f64"] = ("fff", (a, b, _) => Bits(Real(a) - Real(b))),
        ["mul.rn.f64"] = ("fff", (a, b, _) => Bits(Real(a) * Real(b))),
        ["div.rn.f64"] = ("fff", (a, b, _) => Bits(Real(a) / Real(b))),
        ["fma.rn.f64"] = ("ffff", (a, b, c) => Bits(Math.FusedMultiplyAdd(Real(a), Real(b), Real(c)))),
        ["neg.f64"] = ("ff", (a, _, _) => Bits(-Real(a))),
        ["abs.f64"] = ("ff", (a, _, _) => Bits(Math.Abs(Real(a)))),
        ["sqrt.rn.f64"] = ("ff", (a, _, _) => Bits(Math.Sqrt(Real(a)))),
        ["selp.f64"] = ("fffp", (a, b, c) => c != 0 ? a : b),
        ["selp.b64"] = ("xxxp", (a, b, c) => c != 0 ? a : b),
        ["selp.b32"] = ("rrrp", (a, b, c) => c != 0 ? a : b),
        ["setp.lt.f64"] = ("pff", (a, b, _) => Truth(Real(a) < Real(b))),
        ["setp.le.f64"] = ("pff", (a, b, _) => Truth(Real(a) <= Real(b))),
        ["setp.eq.f64"] = ("pff", (a, b, _) => Truth(Real(a) == Real(b))),
        ["setp.lt.s32"] = ("prr", (a, b, _) => Truth((int)a < (int)b)),
        ["setp.le.s32"] = ("prr", (a, b, _) => Truth((int)a <= (int)b)),
        ["setp.gt.s32"] = ("prr", (a, b, _) => Truth((int)a > (int)b)),
        ["setp.ge.s32"] = ("prr", (a, b, _) => Truth((int)a >= (int)b)),
        ["and.pred"] = ("ppp", (a, b, _) => a & b),
        ["or.pred"] = ("ppp", (a, b, _) => a | b),
        ["not.pred"] = ("pp", (a, _, _) => Truth(a == 0)),
        ["mov.f64"] = ("ff", (a, _, _) => a),
        ["mov.b64"] = ("xx", (a, _, _) => a),
        ["mov.b32"] = ("rr", (a, _, _) => a),
        ["and.b64"] = ("ddd", (a, b, _) => a & b),
        ["or.b64"] = ("ddd", (a, b, _) => a | b),
        ["xor.b64"] = ("ddd", (a, b, _) => a ^ b),
        ["add.s64"] = ("ddd", (a, b, _) => a + b),
        ["add.u64"] = ("ddd", (a, b, _) => a + b),
        ["mul.lo.s64"] = ("ddd", (a, b, _) => a * b),
        ["mad.lo.u64"] = ("dddd", (a, b, c) => (a * b) + c),
        ["shl.b64"] = ("ddr", (a, b, _) => (uint)b > 63 ? 0 : a << (int)b),
        ["shr.u64"] = ("ddr", (a, b, _) => (uint)b > 63 ? 0 : a >>> (int)b),
        ["add.s32"] = ("rrr", (a, b, _) => (int)(a + b)),
        ["sub.s32"] = ("rrr", (a, b, _) => (int)(a - b)),
        ["neg.s32"] = ("rr", (a, _, _) => (int)-a),
        ["mul.lo.s32"] = ("rrr", (a, b, _) => (int)(a * b)),
        ["div.s32"] = ("rrr", (a, b, _) => (int)a / (int)b),
        ["min.s32"] = ("rrr", (a, b, _) => Math.Min((int)a, (int)b)),
        ["and.b32"] = ("rrr", (a, b, _) => (int)(a & b)),
        ["shl.b32"] = ("rrr", (a, b, _) => (uint)b > 31 ? 0 : (int)a << (int)b),
        ["shr.s32"] = ("rrr", (a, b, _) => (int)a >> (int)Math.Min((uint)b, 31)),
        ["mul.wide.u32"] = ("drr", (a, b, _) => (long)((ulong)(uint)a * (uint)b)),
        ["mad.wide.s32"] = ("drrd", (a, b, c) => ((long)(int)a * (int)b) + c),
        ["cvt.s64.s32"] = ("dr", (a, _, _) => (int)a),
        ["cvt.u32.u64"] = ("rd", (a, _, _) => (int)a),
        ["cvt.rn.f64.s32"] = ("fr", (a, _, _) => Bits((int)a)),
        ["cvt.rzi.s32.f64"] = ("rf", (a, _, _) => (int)Real(a)),
        ["cvt.rmi.f64.f64"] = ("ff", (a, _, _) => Bits(Math.Floor(Real(a)))),
    };

    private static double Real(long bits) => Int64BitsToDouble(bits);

    private static long Bits(double real) => DoubleToInt64Bits(real);

    private static long Truth(bool holds) => holds ? 1 : 0;
}
