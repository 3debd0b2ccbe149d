using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>A stage's coefficient, by name. <paramref name="Arm"/> is 0 for one that belongs to no arm.</summary>
internal sealed record CoefficientName(string Term, int Arm);

/// <summary>
/// A stage's main part and contrasts as functions of its coefficients, in this order: the main formula's, any nonlinear
/// parameters, then the contrast formula's arm by arm, or for a dose the contrast's and the curvature's. A formula's coefficients belong to the centred columns of its <see cref="Basis"/>.
/// </summary>
internal sealed class WorkingModel
{
    private readonly StageData stage;
    private readonly TableReader reader;
    private readonly Basis main;

    // The terms of each arm but the reference.
    private readonly Basis[] contrasts;

    // The nonlinear expression of the main part, and then of each arm but the reference.
    private readonly Expression[] expressions = [];
    private readonly (Parameter Parameter, int Arm)[] unknowns = [];

    public WorkingModel(StageData stage, TableReader reader)
    {
        (this.stage, this.reader, main) = (stage, reader, stage.Main);
        contrasts = stage.Curvature is { } curvature
            ? [stage.Contrast, curvature]
            : [.. Enumerable.Repeat(stage.Contrast, stage.Arms - 1)];
        Known = [stage.Offset, .. Enumerable.Repeat(stage.Treatment.Zeros, stage.Arms - 1)];
        if (stage.Stage.Nonlinear is { } nonlinear)
        {
            expressions = [nonlinear.MainOf(stage.Stage), .. nonlinear.ContrastsOf(stage.Stage).Skip(1)];
            unknowns = [.. nonlinear.Unknowns(stage.Arms)];
        }
    }

    /// <summary>The fixed part of the main model and of each contrast: the offset, or a learner's predictions.</summary>
    public double[][] Known { get; init; }

    public int Count => main.Width + unknowns.Length + ContrastWidth(contrasts.Length);

    /// <summary>How many of the leading coefficients belong to the main part.</summary>
    public int MainCount => main.Width + (stage.Stage.Nonlinear?.MainCount ?? 0);

    public Link Link => stage.Stage.Source.Link;

    public bool IsLinear => expressions.Length == 0 && Link == Link.Identity;

    public double[] Start =>
        [
            .. new double[main.Width],
            .. unknowns.Select(unknown => unknown.Parameter.Value),
            .. new double[ContrastWidth(contrasts.Length)],
        ];

    public IReadOnlyList<CoefficientName> Names =>
        [
            .. main.Names.Select(name => new CoefficientName(name, 0)),
            .. unknowns.Select(unknown => new CoefficientName(unknown.Parameter.Name, unknown.Arm)),
            .. contrasts.SelectMany((terms, index) => terms.Names.Select(name => new CoefficientName(name, index + 1))),
        ];

    /// <summary>The coefficients as a message names them: a contrast's with its treatment and option.</summary>
    public IReadOnlyList<string> Descriptions =>
        [
            .. Names.Select(name =>
                name.Arm == 0 ? name.Term
                : stage.Curvature is not null ? $"{name.Term} in the {(name.Arm == Dosing.Linear ? "contrast" : "curvature")}"
                : $"{name.Term} in the contrast for '{stage.Stage.ArmLabels[name.Arm]}'"
            ),
        ];

    /// <summary>Turns the coefficients into those of the formulas' own terms.</summary>
    public Matrix<double> ToTerms =>
        Matrices.BlockDiagonal([main.ToTerms, Matrices.Identity(unknowns.Length), .. contrasts.Select(terms => terms.ToTerms)]);

    public FittedModel At(double[] coefficients)
    {
        double[][] parts = new double[stage.Arms][];
        for (int part = 0; part < parts.Length; part++)
        {
            parts[part] =
                part == 0
                    ? main.Columns.Times(coefficients[..main.Width])
                    : contrasts[part - 1].Columns.Times(coefficients[(main.Width + unknowns.Length + ContrastWidth(part - 1))..]);
            Vectors.AddScaled(parts[part], 1, Known[part]);
            if (expressions.Length > 0)
            {
                Vectors.AddScaled(parts[part], 1, Read(expressions[part], coefficients));
            }
        }

        return new FittedModel(this, coefficients, parts[0], [stage.Treatment.Zeros, .. parts[1..]]);
    }

    public Design PredictorDerivative(Multipliers multipliers, double[] coefficients) =>
        Design.Join(
            stage.Size,
            [
                main.Columns.Scaled(multipliers.Main),
                Design.Of(
                    stage.Size,
                    unknowns.Select(
                        (_, index) => Combine(multipliers, coefficients, expression => Derivative.Of(expression, index))
                    )
                ),
                .. contrasts.Zip(multipliers.Arms.Skip(1), (terms, factors) => terms.Columns.Scaled(factors)),
            ]
        );

    /// <summary>The Hessian of the linear combination with respect to the coefficients, summed over the patients.</summary>
    public Matrix<double> Hessian(Multipliers multipliers, double[] coefficients)
    {
        Matrix<double> hessian = Matrices.Zero(Count, Count);
        for (int first = 0; first < unknowns.Length; first++)
        {
            for (int second = 0; second <= first; second++)
            {
                double sum = Combine(multipliers, coefficients, expression =>
                        Derivative.Of(Derivative.Of(expression, first), second)
                    )
                    .Total();
                hessian[main.Width + first, main.Width + second] = hessian[main.Width + second, main.Width + first] = sum;
            }
        }

        return hessian;
    }

    private int ContrastWidth(int arms) => contrasts.Take(arms).Sum(terms => terms.Width);

    private double[] Read(Expression expression, double[] coefficients) =>
        reader.Numbers(expression, stage.Active, coefficients[main.Width..]);

    private double[] Combine(Multipliers multipliers, double[] coefficients, Func<Expression, Expression> differentiate)
    {
        double[] sum = new double[stage.Size];
        foreach (
            (int part, Expression derivative) in expressions
                .Select(differentiate)
                .Index()
                .Where(entry => entry.Item != Derivative.Zero)
        )
        {
            sum = sum.Plus(Read(derivative, coefficients).Times(part == 0 ? multipliers.Main : multipliers.Arms[part]));
        }

        return sum;
    }
}
