namespace Dtr.Gpu;

/// <summary>Reads what <see cref="CohortData"/> lays out, from the shared buffer or from each lane's inputs.</summary>
/// <param name="space">Numbers the factors.</param>
/// <param name="number">Reads a loose number.</param>
/// <param name="cell">Reads the columns, which are <see cref="Workspace.Stride"/> apart.</param>
internal sealed class CohortRows(Workspace space, Func<Integer, Real> number, Func<Integer, Real> cell)
{
    private int columns;
    private int numbers;

    public ModelRows Read(CohortShape shape, Product count)
    {
        // The clusters come first, and only the resampling reads them.
        columns += shape.HasClusters ? 1 : 0;
        Product weight = shape.IsWeighted ? Column() : Product.One;
        Factor outcome = Column();
        StageRows[] stages = [.. shape.Stages.Select(Stage)];
        DropoutRows[] dropouts =
        [
            .. shape.Dropouts.Select(terms => new DropoutRows(
                Column(isBinary: true),
                Column(isBinary: true),
                Logistic(terms, 1)
            )),
        ];
        return new ModelRows(count, outcome, shape.Direction, stages, dropouts) { SamplingWeight = weight };
    }

    private StageRows Stage(StageShape shape)
    {
        int tie = numbers++;
        return new StageRows
        {
            Tie = () => number(tie),
            Active = shape.IsEveryoneActive ? Product.One : Column(isBinary: true),
            Received = Columns(shape.Arms - 1, isBinary: true, family: new object()),
            Feasible = shape.IsEveryArmOpen
                ? [.. Enumerable.Repeat(Product.One, shape.Arms)]
                : Columns(shape.Arms, isBinary: true),
            Main = Terms(shape.Main),
            Contrast = Terms(shape.Contrast),
            Offset = shape.HasOffset ? Column() : Product.Zero,
            Precision = shape.HasPrecision ? Column() : Product.One,
            KnownProbabilities = shape.HasKnownProbabilities ? Columns(shape.Arms) : null,
            Propensity = shape.Propensity is { } terms ? Logistic(terms, shape.Arms - 1) : null,
        };
    }

    private LogisticTerms Logistic(TermsShape shape, int copies)
    {
        int start = numbers;
        numbers += WarmStart.Length(shape.Width, copies);
        return new LogisticTerms(Terms(shape), i => number(i + start));
    }

    private Product[] Terms(TermsShape shape) =>
        shape.HasIntercept ? [Product.One, .. Columns(shape.Stored)] : Columns(shape.Stored);

    private Product[] Columns(int count, bool isBinary = false, object? family = null) =>
        [.. Enumerable.Range(0, count).Select(_ => Column(isBinary, family))];

    private Factor Column(bool isBinary = false, object? family = null)
    {
        Integer start = space.Stride * columns++;
        return space.Computed(row => cell(start + row.Index), isBinary, family);
    }
}
