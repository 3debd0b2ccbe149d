using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>A slot that keeps the first <see cref="FailureCause"/> that a lane meets. The lane carries on, and its numbers are not read.</summary>
internal sealed class Verdict(Workspace space)
{
    /// <summary>Not a failure: the normal equations are too ill-conditioned in this lane, so the host must fit it with Core's QR.</summary>
    public const FailureCause Referred = (FailureCause)100;

    private readonly Scratch slot = space.Reserve(1);

    public Real Cause => slot[0];

    /// <summary>The cause of the first of these that has one.</summary>
    public static Real First(params ReadOnlySpan<Verdict> verdicts)
    {
        Real cause = 0;
        for (int i = verdicts.Length - 1; i >= 0; i--)
        {
            Real earlier = verdicts[i].Cause;
            cause = Real.Select(earlier > 0, earlier, cause);
        }

        return cause;
    }

    public void Clear() => Set(0);

    public void Set(Real cause) => slot[0] = cause;

    public void Fail(Mask fails, FailureCause cause)
    {
        if (!fails.IsNever)
        {
            Real earlier = Cause;
            slot[0] = Real.Select(fails & earlier.EqualTo(0), (int)cause, earlier);
        }
    }
}
