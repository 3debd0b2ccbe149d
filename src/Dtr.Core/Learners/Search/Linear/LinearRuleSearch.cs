namespace Dtr.Core;

/// <summary>
/// Outcome-weighted learning: finds a linear rule by weighted classification on the patients' scores. The penalty is the one with the least
/// held-out loss. The rule is then refitted a few times, each with a convex loss that attends more closely to the last one's boundary.
/// </summary>
internal static class LinearRuleSearch
{
    /// <summary>From a rule that uses no feature, by factors of the root of 10, to next to no penalty.</summary>
    private static readonly double[] Penalties =
    [
        double.PositiveInfinity,
        .. Enumerable.Range(0, 12).Select(step => Math.Pow(10, 1.5 - (step / 2.0))),
    ];

    /// <summary>The features must be numbers: a factor comes as its indicators.</summary>
    public static LinearRule Find(ScoredPatients patients, LinearSearchOptions options)
    {
        int[] included = patients.Included();
        Check(patients, included, options);
        int[] choosing = Array.FindAll(included, patient => patients.OptionsOf(patient).Count() > 1);
        double[] weights = Array.ConvertAll(choosing, patient => patients.Weights[patient]);
        StandardFeature[] features = [.. patients.Features.Select(feature => StandardFeature.Of(feature, choosing, weights))];
        WeightedClasses classes = Classes(patients, choosing, features);

        double penalty = options.Penalty
            ?? CrossValidated(classes, Array.ConvertAll(choosing, patient => options.Folds[patient]), options);
        double[] coefficients = new RidgeClassifier(classes, options.Cancellation).Fit(penalty);
        if (double.IsFinite(penalty) && choosing.Length > 0)
        {
            coefficients = Refitted(classes, coefficients, penalty, weights, options);
            coefficients = options.Refits > 0 ? InterceptShift.Improve(classes, coefficients) : coefficients;
        }

        return new LinearRule(
            [.. coefficients.Chunk(classes.Width).Select(standard => OnOwnScales(standard, features))],
            penalty
        );
    }

    private static void Check(ScoredPatients patients, int[] included, LinearSearchOptions options)
    {
        if (patients.Features.FirstOrDefault(feature => feature.IsFactor) is { } factor)
        {
            throw new ArgumentException($"The factor {factor.Name} must be given as indicators.", nameof(patients));
        }

        if (options.Penalty is not (null or > 0))
        {
            throw ProblemException.Usage("A linear rule's penalty must be positive.");
        }

        if (
            options.Penalty is null
            && Array.TrueForAll(included, patient => options.Folds[patient] == options.Folds[included[0]])
        )
        {
            throw ProblemException.Data("There are too few patients or clusters to cross-validate a linear rule.");
        }
    }

    private static WeightedClasses Classes(ScoredPatients patients, int[] choosing, StandardFeature[] features)
    {
        double[] worst = Array.ConvertAll(choosing, patient =>
            patients.OptionsOf(patient).Max(option => patients.Regret(option, patient))
        );
        double[][] ForEachOption(Func<int, int, double> value) =>
            [
                .. Enumerable
                    .Range(0, patients.Options)
                    .Select(option =>
                        Vectors.Of(choosing.Length, row => patients.IsFeasible(option, choosing[row]) ? value(option, row) : 0)
                    ),
            ];

        return new WeightedClasses(
            [Vectors.Filled(choosing.Length, 1), .. features.Select(feature => feature.Values)],
            ForEachOption(
                (option, row) => patients.Weights[choosing[row]] * (worst[row] - patients.Regret(option, choosing[row]))
            ),
            ForEachOption((_, _) => 1)
        );
    }

    private static double CrossValidated(WeightedClasses classes, int[] folds, LinearSearchOptions options)
    {
        const double RoundingShare = 1e-7;
        double[] losses = new SearchPace(options.Threads, null, options.Cancellation)
            .Map([.. folds.Distinct().Order()], fold => HeldOutLosses(classes, folds, fold, options.Cancellation))
            .Aggregate(new double[Penalties.Length], (sum, ofFold) => sum.Plus(ofFold));
        double least = losses.Min();
        return Penalties[Array.FindIndex(losses, loss => loss <= least * (1 + RoundingShare))];
    }

    private static double[] HeldOutLosses(WeightedClasses classes, int[] folds, int fold, CancellationToken cancellation)
    {
        ILookup<bool, int> isHeldOut = Enumerable.Range(0, folds.Length).ToLookup(row => folds[row] == fold);
        var classifier = new RidgeClassifier(classes.Among([.. isHeldOut[false]]), cancellation);
        WeightedClasses heldOut = classes.Among([.. isHeldOut[true]]);
        double[]? coefficients = null;
        return Array.ConvertAll(Penalties, penalty =>
            heldOut.Evaluate(coefficients = classifier.Fit(penalty, coefficients)).Loss
        );
    }

    /// <summary>
    /// The penalty now draws towards the first fit. Near the boundary the index hardly varies, and a pull towards 0 would flatten it.
    /// </summary>
    private static double[] Refitted(
        WeightedClasses classes,
        double[] first,
        double penalty,
        double[] weights,
        LinearSearchOptions options
    )
    {
        int varying = classes.Columns.Count(column => Array.Exists(column, value => value != 0));
        double finalShare = BoundaryFocus.FinalShare(weights, (classes.Options - 1) * varying);
        double[] coefficients = first;
        for (int refit = 1; refit <= options.Refits; refit++)
        {
            double share = Math.Pow(finalShare, Math.Min(1, 2.0 * refit / options.Refits));
            WeightedClasses focused = BoundaryFocus.Around(classes, coefficients, weights, share);
            coefficients = new RidgeClassifier(focused, options.Cancellation).Fit(penalty, coefficients, centre: first);
        }

        return coefficients;
    }

    private static ValueList<double> OnOwnScales(double[] standard, StandardFeature[] features)
    {
        double[] slopes = Vectors.Of(features.Length, j => features[j].Varies ? standard[j + 1] / features[j].Deviation : 0);
        return [standard[0] - slopes.Zip(features, (slope, feature) => slope * feature.Mean).Sum(), .. slopes];
    }

    /// <summary>A feature less its mean, over its standard deviation; all 0 if it does not vary.</summary>
    private sealed record StandardFeature(double[] Values, double Mean, double Deviation)
    {
        public bool Varies => Deviation > 0;

        public static StandardFeature Of(SearchFeature feature, int[] patients, double[] weights)
        {
            const double RoundingShare = 1e-13;
            double[] values = Array.ConvertAll(patients, patient => feature.Values[patient]);
            double range = values.Length > 0 ? values.Max() - values.Min() : 0;
            if (range == 0 || range <= RoundingShare * Math.Abs(values[0]))
            {
                return new StandardFeature(new double[values.Length], 0, 0);
            }

            // Working in shares of the range keeps the squares within a double, whatever the unit.
            double total = weights.Total();
            double[] shares = Array.ConvertAll(values, value => (value - values[0]) / range);
            double mean = Vectors.Dot(shares, weights) / total;
            Vectors.Shift(shares, -mean, shares);
            double deviation = Math.Sqrt(Vectors.Dot(shares.Times(shares), weights) / total);
            return new StandardFeature(
                Array.ConvertAll(shares, share => share / deviation),
                values[0] + (mean * range),
                deviation * range
            );
        }
    }
}
