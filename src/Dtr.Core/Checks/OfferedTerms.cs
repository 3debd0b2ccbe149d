namespace Dtr.Core;

/// <summary>
/// What Q-learning needs in main, where terms are selected. A term that the lasso was offered and left out is not lacking, and with more
/// terms than patients any column is in their span, so this goes by the data columns that the candidates read.
/// </summary>
internal sealed class OfferedTerms(Cohort selected, Cohort candidates, Func<BoundStage, string, bool> predictsTreatment)
{
    public IEnumerable<(BoundStage, string)> Lacking() =>
        from index in Enumerable.Range(0, selected.Stages.Count)
        let offered = Columns(candidates.Stages[index].Stage.Main).Select(columns => columns.ToHashSet()).ToList()
        let lacking = Needed(index).Distinct().Where(needed => !offered.Exists(columns => columns.IsSupersetOf(needed))).ToList()
        where lacking.Count > 0
        select (selected.Stages[index].Stage, $"main lacks {Listing.Of(lacking.Select(Spelt))}.");

    private static IEnumerable<ValueList<string>> Columns(Formula formula) => formula.Coding.Terms.Select(formula.ColumnsOf);

    private static string Spelt(ValueList<string> columns) =>
        columns.Count == 0 ? "the intercept" : string.Join(':', columns.Select(Deparser.Name));

    private IEnumerable<ValueList<string>> Needed(int index) =>
        [
            .. Columns(selected.Stages[index].Stage.Contrast),
            .. Enumerable.Range(0, index).SelectMany(EarlierEffects),
            .. selected.Stages.Take(index + 1).SelectMany(stage => Confounders(stage.Stage)),
        ];

    /// <summary>An earlier stage can find only those of its candidates that a later main crosses with its treatment.</summary>
    private IEnumerable<ValueList<string>> EarlierEffects(int index)
    {
        BoundStage earlier = candidates.Stages[index].Stage;
        return Columns(earlier.Contrast).Select(columns => columns.Prepend(earlier.Treatment.Name).ToValueList());
    }

    private IEnumerable<ValueList<string>> Confounders(BoundStage stage) =>
        stage.Propensity is { } formula
            ? formula
                .Coding.Terms.Where(term => stage.IsSelected || predictsTreatment(stage, term.Name))
                .Select(formula.ColumnsOf)
            : [];
}
