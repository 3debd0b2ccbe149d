using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>
/// Finds what a Q-function's residuals plainly owe to curves in its covariates, and to their products. That part leaves the mean of a doubly
/// robust score alone, but makes its noise large and uneven, and a convex loss takes uneven noise for a change in the effect.
/// </summary>
internal sealed class MissedCurvature(Cohort cohort, StageData stage, double[] patientWeights)
{
    /// <summary>The p-value below which the curves are taken to be real.</summary>
    private const double Plain = 1e-3;

    private const int PatientsPerColumn = 10;
    private const int MostColumns = 150;

    private static readonly double[] Knots = [0.25, 0.5, 0.75];

    private readonly double[] weights = patientWeights.Times(stage.Active);

    /// <summary>For each arm, what each patient's Q-function lacks; null if there is no plain sign of any, or too few patients to look.</summary>
    public double[][]? In(double[] residuals)
    {
        Design linear = Linear(stage.Treatment.Received);
        double room = Math.Min(MostColumns, (weights.EffectiveSize() / PatientsPerColumn) - linear.Width);
        if (Candidates(room) is not { Width: > 0 } candidates)
        {
            return null;
        }

        double[] roots = Array.ConvertAll(weights, Math.Sqrt);
        bool[] isNew = ColumnSpan.Extends(linear, candidates, roots);
        Design curves = candidates.Only(Enumerable.Range(0, isNew.Length).Where(column => isNew[column]));
        int width = linear.Width + curves.Width;
        Matrix<double> triangle = Design
            .Join(stage.Size, linear, curves, Design.Of(stage.Size, residuals))
            .Scaled(roots)
            .Triangle(width + 1);
        double[] rotated = triangle.Column(width).ToArray();
        var factors = new PivotedQr(triangle.Block(0, width, 0, width));
        if (factors.IsSingular || !IsPlain(rotated, curves.Width))
        {
            return null;
        }

        double[] coefficients = factors.Solve(rotated[..width]);
        return
        [
            .. Enumerable
                .Range(0, stage.Arms)
                .Select(arm => Linear(stage.Treatment.Code([.. Enumerable.Repeat(arm, stage.Size)])))
                .Select(atArm => Design.Join(stage.Size, atArm, curves).Times(coefficients)),
        ];
    }

    /// <summary>The test of the curves, from the residuals in the fit's orthonormal basis: the curves' coordinates and then the length left come last.</summary>
    private bool IsPlain(double[] rotated, int curves)
    {
        int width = rotated.Length - 1;
        double explained = Vectors.Norm(rotated.AsSpan(width - curves, curves));
        double statistic = (weights.EffectiveSize() - width) * Math.Pow(explained / rotated[width], 2);
        bool isRounding = explained <= stage.Treatment.Tie * Math.Sqrt(weights.Total());
        return !isRounding && statistic > ChiSquared.InvCDF(curves, 1 - Plain);
    }

    /// <summary>The Q-function's own columns at some treatments. They are fitted again, since they had bent to make up for the curves.</summary>
    private Design Linear(double[][] coded) =>
        Design.Join(stage.Size, [stage.Main.Columns, .. coded.Skip(1).Select(stage.Contrast.Columns.Scaled)]);

    /// <summary>A line with a knot at each quartile for each number, and the numbers' products too if there is room; null if there is none.</summary>
    private Design? Candidates(double room)
    {
        BoundStage bound = stage.Stage;
        List<Expression> sources =
        [
            .. bound
                .Main.Variables.Concat(bound.Contrast.Variables)
                .Where(variable => variable.Shape != VariableShape.Factor)
                .Select(variable => variable.Source.Tree)
                .Distinct(),
        ];
        int curved = sources.Count * (1 + Knots.Length);
        if (curved > room)
        {
            return null;
        }

        List<double[]> numbers = sources.ConvertAll(source => Centred(cohort.Reader.Numbers(source, stage.Active)));
        bool hasProducts = curved + (numbers.Count * (numbers.Count - 1) / 2) <= room;
        IEnumerable<double[]> products = numbers.SelectMany((first, place) => numbers.Skip(place + 1).Select(first.Times));
        return Design.Of(stage.Size, [.. numbers, .. numbers.SelectMany(Hinges), .. hasProducts ? products : []]);
    }

    private double[] Centred(double[] values)
    {
        double mean = Vectors.Dot(values, weights) / weights.Total();
        return Array.ConvertAll(values, value => value - mean);
    }

    /// <summary>A knot lies midway between the two patients nearest its quantile, so that it is the same whichever way the number runs.</summary>
    private IEnumerable<double[]> Hinges(double[] values)
    {
        double[] sorted = [.. values.Where((_, row) => weights[row] > 0).Order()];
        return from share in Knots
               let place = share * (sorted.Length - 1)
               let knot = (sorted[(int)Math.Floor(place)] + sorted[(int)Math.Ceiling(place)]) / 2
               select Array.ConvertAll(values, value => Math.Max(0, value - knot));
    }
}
