namespace Dtr.Core;

/// <summary>Reads and checks a propensity that is known from the design.</summary>
internal static class DesignPropensities
{
    /// <summary>How far from 1 the probabilities may sum, which lets three options be written as 0.33 each.</summary>
    public const double SumTolerance = 0.02;

    /// <summary>Expands a single known propensity, which is the second arm's, to an entry for each option.</summary>
    public static ValueList<BoundExpression?> PerOption(BoundStage stage, ValueList<int> arms)
    {
        if (!stage.Source.Propensity.AsEnumerable().OfType<KnownPropensity>().Any())
        {
            return stage.KnownProbabilities;
        }

        var never = new BoundExpression("0", Literal.Of(0));
        return arms.Count == 2
            ?
            [
                .. stage.Options.Select(
                    (_, option) =>
                        option == arms[0] ? null
                        : option == arms[1] ? stage.KnownProbabilities[1]
                        : never
                ),
            ]
            : throw ProblemException.Model(
                $"A single probability serves two options, but there are {arms.Count}: {Listing.Quoted(arms.Select(option => stage.Labels[option]))}. "
                    + "Give a table of option = probability."
            );
    }

    public static double[][] Read(BoundStage stage, TableReader reader, Treatment treatment)
    {
        (double[] active, double[][] received, double[][] feasible, _, _) = treatment;
        double[]?[] written =
        [
            .. stage.KnownProbabilities.Select(probability =>
                probability is null ? null : reader.Numbers(probability.Tree, active)
            ),
        ];
        double[][] probabilities = [.. stage.Arms.Select(_ => new double[active.Length])];
        for (int row = 0; row < active.Length; row++)
        {
            if (active[row] == 0)
            {
                continue;
            }

            double all = 0;
            foreach (double[]? probability in written)
            {
                all +=
                    probability is null ? 0
                    : probability[row] is >= 0 and <= 1 ? probability[row]
                    : throw Fault(
                        row,
                        $"a probability is {Numerals.Rounded(probability[row])}, outside 0 to 1 (a formula to be estimated starts with ~)"
                    );
            }

            double remainder = written.Contains(null) ? Math.Max(0, 1 - all) : 0;
            double open = 0;
            for (int arm = 0; arm < probabilities.Length; arm++)
            {
                open += probabilities[arm][row] = feasible[arm][row] * (written[stage.Arms[arm]]?[row] ?? remainder);
            }

            if (Math.Abs(all + remainder - 1) > SumTolerance && Math.Abs(open - 1) > SumTolerance)
            {
                throw Fault(row, $"the probabilities sum to {Numerals.Rounded(all)}, not 1");
            }

            for (int arm = 0; arm < probabilities.Length; arm++)
            {
                probabilities[arm][row] =
                    probabilities[arm][row] > 0 || received[arm][row] == 0
                        ? probabilities[arm][row] / open
                        : throw Fault(row, $"the treatment received, '{stage.ArmLabels[arm]}', had a probability of 0");
            }
        }

        return probabilities;

        ProblemException Fault(int row, string what) => ProblemException.Data($"In {reader.Table.DescribeRow(row)}, {what}.");
    }
}
