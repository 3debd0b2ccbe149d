namespace Dtr.Core;

/// <summary>Hands on the replicates of one run in order, one at a time, holding back only the blocks that finish early.</summary>
internal sealed class ReplicateOrderer(int cell, int first, StudyOptions options, Action<ReplicateResult> receive)
{
    private readonly Dictionary<int, List<ReplicateResult>> waiting = [];
    private readonly bool[] hasCoefficients = [.. options.Methods.Select(method => !method.Searches())];
    private int next = first;

    public void Add(ReplicateBlock block)
    {
        List<ReplicateResult> results = Read(block);
        lock (waiting)
        {
            waiting.Add(block.First, results);
            while (waiting.Remove(next, out List<ReplicateResult>? due))
            {
                due.ForEach(receive);
                next += ReplicateBlock.Size;
            }
        }
    }

    private List<ReplicateResult> Read(ReplicateBlock block)
    {
        var results = new List<ReplicateResult>(block.Count * block.Methods.Length);
        for (int i = 0; i < block.Count; i++)
        {
            for (int method = 0; method < block.Methods.Length; method++)
            {
                MethodBlock fits = block.Methods[method];
                bool fitted = fits.Causes[i] == FailureCause.None;
                Maybe<double> value = fitted && options.ValuePatients > 0 ? fits.Values[i] : Maybe.None<double>();
                ValueList<Estimate> contrast = fitted && hasCoefficients[method] ? Contrast(fits, i) : [];
                results.Add(new ReplicateResult(cell, block.First + i, options.Methods[method], fits.Causes[i], contrast, value));
            }
        }

        return results;
    }

    private ValueList<Estimate> Contrast(MethodBlock fits, int replicate)
    {
        var contrast = new Estimate[fits.Estimates.Length / ReplicateBlock.Size];
        for (int j = 0; j < contrast.Length; j++)
        {
            int at = (j * ReplicateBlock.Size) + replicate;
            bool hasError = options.Intervals.HasValue && double.IsFinite(fits.StandardErrors[at]);
            bool hasInterval = options.Intervals.HasValue && double.IsFinite(fits.Upper[at] - fits.Lower[at]);
            contrast[j] = new Estimate(
                fits.Estimates[at],
                hasError ? fits.StandardErrors[at] : Maybe.None<double>(),
                hasInterval ? new Interval(fits.Lower[at], fits.Upper[at]) : Maybe.None<Interval>(),
                PValue: default
            );
        }

        return new(contrast);
    }
}
