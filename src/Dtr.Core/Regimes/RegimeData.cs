namespace Dtr.Core;

/// <summary>Checks the columns of new patients that a regime reads.</summary>
internal static class RegimeData
{
    /// <summary>Dates that can be read in two ways stop the work only if a rule needs their values.</summary>
    public static void RequireTimes(Regime regime, Table patients)
    {
        IEnumerable<ColumnValue> read = regime
            .Deciders.SelectMany(decider => decider.Inputs)
            .SelectMany(input => input.Tree.Parts())
            .OfType<ColumnValue>();
        foreach (ColumnValue input in read.Where(input => input.Time != TimeKind.None))
        {
            if (patients.Find(input.Name)?.Times?.Fault is { } fault)
            {
                throw new ProblemException(fault);
            }
        }
    }

    /// <summary>Notes on the columns, and their suspect values. Values are compared with the fitted ranges, so one patient is enough.</summary>
    public static IEnumerable<Note> Notes(RegimeDefinition regime, Table patients)
    {
        foreach (RegimeInput input in regime.Inputs)
        {
            if (patients.Find(input.Name) is { } column)
            {
                bool alike = (column.Times is null) == (input.Time == TimeKind.None);
                ColumnKind kind = alike ? input.Kind : ColumnKind.Text;
                foreach (Note note in column.Notes.Concat(Suspects.In(column, kind, patients.DescribeRow, Fitted(regime, input))))
                {
                    yield return note;
                }
            }
        }
    }

    /// <summary>Withdraws the advice for patients whose event has happened, where the table says so as the fitted data did.</summary>
    public static ValueList<Recommendation> UnlessEventSeen(
        RegimeDefinition regime,
        Table patients,
        ValueList<Recommendation> advice
    )
    {
        var catalog = new Catalog(patients, regime.Parameters, []);
        double[] Read(Survival survival)
        {
            Expression seen = EventCodes.Bind(survival.Event, catalog, [], mayBeBlank: true).Tree;
            return catalog.Reader.Numbers(seen, Vectors.Filled(patients.RowCount, 1));
        }

        return regime.Survival is { } survival && Results.Catch(() => Read(survival)) is Success<double[]> { Value: var events }
            ?
            [
                .. advice.Select(
                    (own, row) =>
                        events[row] == 1 && own is not NoDecision
                            ? new NoDecision($"the event ({survival.Event}) has happened")
                            : own
                ),
            ]
            : advice;
    }

    private static (double, double)? Fitted(RegimeDefinition regime, RegimeInput input)
    {
        List<double> seen =
        [
            .. regime
                .Rules.SelectMany(rule => rule.Ranges)
                .Where(range => range.Column == input.Name && input.Kind == ColumnKind.Number)
                .SelectMany(range => range.Levels.Count == 0 ? [range.Least, range.Greatest] : range.Levels.Select(NumberOf)),
        ];
        return seen.Count == 0 ? null : (seen.Min(), seen.Max());
    }

    private static double NumberOf(string level) => Cell.Of(level).As(ColumnKind.Number, ColumnKind.Text)?.Number ?? double.NaN;
}
