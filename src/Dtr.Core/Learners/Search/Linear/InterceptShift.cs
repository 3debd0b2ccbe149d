namespace Dtr.Core;

/// <summary>
/// Moves a boundary to where the total score itself is greatest. A convex loss misplaces it in a skewed covariate, whose far values
/// flatten the index. The total's own peak is noisy, so a move is made only if it is plainly a gain.
/// </summary>
internal static class InterceptShift
{
    /// <summary>The gain that a move needs, in its standard errors. It is high because the move is the best of many.</summary>
    private const double PlainGain = 3.5;

    public static double[] Improve(WeightedClasses classes, double[] coefficients)
    {
        double[] moved = [.. coefficients];
        for (int round = 0; round < classes.Options && BestMove(classes, moved) is { } move; round++)
        {
            for (int option = 1; option < classes.Options; option++)
            {
                // The first option's index stays 0, so the others move against it.
                moved[(option - 1) * classes.Width] +=
                    move.Option == 0 ? -move.Shift
                    : move.Option == option ? move.Shift
                    : 0;
            }
        }

        return moved;
    }

    private static Move? BestMove(WeightedClasses classes, double[] coefficients)
    {
        double[][] indices = classes.Indices(coefficients);
        return Enumerable
            .Range(0, classes.Options)
            .SelectMany(option => (Move[])[Along(classes, indices, option, 1), Along(classes, indices, option, -1)])
            .Where(move => move.Gain > PlainGain * move.Error)
            .MaxBy(move => move.Gain);
    }

    /// <summary>The best move of one option's index, up or down. It ends midway between two patients.</summary>
    private static Move Along(WeightedClasses classes, double[][] indices, int option, int sign)
    {
        List<(double Distance, double Gain)> switches =
        [
            .. from patient in Enumerable.Range(0, classes.Count)
            where classes.Focus[option][patient] > 0
            let rival = Rival(classes, indices, option, patient)
            let distance = sign * (indices[rival][patient] - indices[option][patient])
            where distance > 0
            orderby distance
            select (distance, sign * (classes.Gains[option][patient] - classes.Gains[rival][patient])),
        ];
        var best = new Move(option, 0, 0, 0);
        (double gain, double error) = (0, 0);
        for (int place = 0; place < switches.Count; place++)
        {
            (double distance, double own) = switches[place];
            (gain, error) = (gain + own, double.Hypot(error, own));
            double next = place + 1 < switches.Count ? switches[place + 1].Distance : 2 * distance;
            if (next > distance && gain > best.Gain)
            {
                best = new Move(option, sign * (distance + next) / 2, gain, error);
            }
        }

        return best;
    }

    /// <summary>The leading one of a patient's other feasible options.</summary>
    private static int Rival(WeightedClasses classes, double[][] indices, int option, int patient) =>
        Enumerable
            .Range(0, classes.Options)
            .Where(other => other != option && classes.Focus[other][patient] > 0)
            .MaxBy(other => indices[other][patient]);

    private sealed record Move(int Option, double Shift, double Gain, double Error);
}
