namespace Dtr.Core;

/// <summary>Reads and checks a propensity that is known from the design.</summary>
internal static class KnownChances
{
    /// <summary>How far from 1 the chances may sum, which lets three options be written as 0.33 each.</summary>
    public const double SumTolerance = 0.02;

    /// <summary>Gives a single chance, which is the second arm's, its place among the options.</summary>
    public static ValueList<BoundExpression?> PerOption(BoundStage stage, ValueList<int> arms)
    {
        if (!stage.Source.Propensity.AsEnumerable().OfType<KnownPropensity>().Any())
        {
            return stage.KnownChances;
        }

        var never = new BoundExpression("0", Literal.Of(0));
        return arms.Count == 2
            ?
            [
                .. stage.Options.Select(
                    (_, option) =>
                        option == arms[0] ? null
                        : option == arms[1] ? stage.KnownChances[1]
                        : never
                ),
            ]
            : throw ProblemException.Model(
                $"A single chance serves two options, but there are {arms.Count}: {Listing.Quoted(arms.Select(option => stage.Labels[option]))}. "
                    + "Give a table of option = chance."
            );
    }

    public static double[][] Read(BoundStage stage, TableReader reader, double[] active, double[][] feasible, double[][] received)
    {
        double[]?[] written =
        [
            .. stage.KnownChances.Select(chance => chance is null ? null : reader.Numbers(chance.Tree, active)),
        ];
        double[][] chances = [.. stage.Arms.Select(_ => new double[active.Length])];
        for (int row = 0; row < active.Length; row++)
        {
            if (active[row] == 0)
            {
                continue;
            }

            double all = 0;
            foreach (double[]? chance in written)
            {
                all +=
                    chance is null ? 0
                    : chance[row] is >= 0 and <= 1 ? chance[row]
                    : throw Fault(
                        row,
                        $"a chance is {Numerals.Rounded(chance[row])}, outside 0 to 1 (a formula to be estimated starts with ~)"
                    );
            }

            double remainder = written.Contains(null) ? Math.Max(0, 1 - all) : 0;
            double open = 0;
            for (int arm = 0; arm < chances.Length; arm++)
            {
                open += chances[arm][row] = feasible[arm][row] * (written[stage.Arms[arm]]?[row] ?? remainder);
            }

            if (Math.Abs(all + remainder - 1) > SumTolerance && Math.Abs(open - 1) > SumTolerance)
            {
                throw Fault(row, $"the chances sum to {Numerals.Rounded(all)}, not 1");
            }

            for (int arm = 0; arm < chances.Length; arm++)
            {
                chances[arm][row] =
                    chances[arm][row] > 0 || received[arm][row] == 0
                        ? chances[arm][row] / open
                        : throw Fault(row, $"the treatment received, '{stage.ArmLabels[arm]}', had a chance of 0");
            }
        }

        return chances;

        ProblemException Fault(int row, string what) => ProblemException.Data($"In {reader.Table.DescribeRow(row)}, {what}.");
    }
}
