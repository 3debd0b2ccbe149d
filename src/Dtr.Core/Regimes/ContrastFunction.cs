using System.Diagnostics;

namespace Dtr.Core;

/// <summary>Gives each arm's contrast with the reference for one history.</summary>
internal abstract class ContrastFunction
{
    public abstract IReadOnlyList<BoundExpression> Inputs { get; }

    public virtual Encoder? Encoder => null;

    public static ContrastFunction Create(ContrastDefinition definition, RuleDefinition rule, HistoryLayout layout) =>
        definition switch
        {
            LinearContrast linear => new Linear(linear, rule.Arms.Count, new Encoder(linear.Coding, layout)),
            NonlinearContrast nonlinear => new Nonlinear(nonlinear, rule, layout),
            FlexibleContrast flexible => new Flexible(flexible, new Encoder(flexible.Coding, layout)),
            _ => throw new UnreachableException(),
        };

    /// <summary>Names a history's level, or combination of levels, that the data did not have; otherwise null.</summary>
    public virtual string? UnseenLevel(Cell[] history) => Encoder?.UnseenLevel(history);

    /// <summary>Each arm's contrast, or null when the history does not give them all.</summary>
    public double[]? Contrasts(Cell[] history) =>
        Evaluate(history) is { } contrasts && double.IsFinite(contrasts.Total()) ? contrasts : null;

    /// <summary>The standard error of one arm's contrast less another's, for a history that has contrasts; NaN when unknown.</summary>
    public abstract double StandardError(Cell[] history, int arm, int other);

    protected abstract double[]? Evaluate(Cell[] history);

    private static double DeltaMethod(ParametricContrast contrast, Func<int, double> gradient)
    {
        ValueList<ValueList<double>> root = contrast.CovarianceRoot;
        double[] combined = new double[root.Count == 0 ? 0 : root[0].Count];
        for (int coefficient = 0; coefficient < root.Count; coefficient++)
        {
            double derivative = gradient(coefficient);
            for (int column = 0; derivative != 0 && column < combined.Length; column++)
            {
                combined[column] += derivative * root[coefficient][column];
            }
        }

        return root.Count == 0 ? double.NaN : Vectors.Norm(combined);
    }

    private sealed class Linear(LinearContrast definition, int arms, Encoder encoder) : ContrastFunction
    {
        private readonly double[] coefficients = [.. definition.Coefficients];

        public override IReadOnlyList<BoundExpression> Inputs => encoder.Inputs;

        public override Encoder Encoder => encoder;

        public override double StandardError(Cell[] history, int arm, int other)
        {
            double[] terms = encoder.Encode(history)!;
            return DeltaMethod(definition, index => terms[index % terms.Length]
                * (
                    ((index / terms.Length) + 1) is var own && own == arm ? 1
                    : own == other ? -1
                    : 0
                ));
        }

        protected override double[]? Evaluate(Cell[] history) =>
            encoder.Encode(history) is { } terms
                ? Vectors.Of(arms, arm => arm == 0 ? 0 : Vectors.Dot(terms, coefficients.AsSpan((arm - 1) * terms.Length)))
                : null;
    }

    private sealed class Nonlinear : ContrastFunction
    {
        private readonly NonlinearContrast definition;
        private readonly Func<Cell[], Cell>[] contrasts;
        private readonly Func<Cell[], Cell>[][] derivatives;

        public Nonlinear(NonlinearContrast definition, RuleDefinition rule, HistoryLayout layout)
        {
            this.definition = definition;
            NonlinearForm form = definition.Form;
            var unknowns = form
                .Common.Concat(form.PerOption)
                .Index()
                .ToDictionary(entry => entry.Item, entry => (Expression)new Unknown(entry.Index));
            Expression[] arms = NonlinearParts.Contrasts(
                ExpressionBinder.Numeric(form.Expression, new NamedScope(unknowns, layout)).Tree,
                form.IsQFunction ? rule.Treatment : null,
                form.Common.Count,
                form.PerOption.Count,
                [.. rule.Arms.Select(label => layout.Value(label, layout.Slot(rule.Treatment)))]
            );
            Inputs = [.. arms.Skip(1).Select(arm => new BoundExpression(form.Expression, Estimated(arm)))];
            contrasts = [.. arms.Select(arm => layout.Compile(Estimated(arm)))];
            derivatives =
            [
                .. arms.Select(arm =>
                    definition.Coefficients.Select((_, index) => layout.Compile(Estimated(Derivative.Of(arm, index)))).ToArray()
                ),
            ];

            Expression Estimated(Expression expression) =>
                expression.Replace(leaf => leaf is Unknown unknown ? Literal.Of(definition.Coefficients[unknown.Index]) : leaf);
        }

        public override IReadOnlyList<BoundExpression> Inputs { get; }

        public override double StandardError(Cell[] history, int arm, int other) =>
            DeltaMethod(definition, index => derivatives[arm][index](history).Number - derivatives[other][index](history).Number);

        protected override double[] Evaluate(Cell[] history) => Array.ConvertAll(contrasts, contrast => contrast(history).Number);
    }

    private sealed class Flexible(FlexibleContrast definition, Encoder encoder) : ContrastFunction
    {
        public override IReadOnlyList<BoundExpression> Inputs => encoder.Inputs;

        public override Encoder Encoder => encoder;

        public override double StandardError(Cell[] history, int arm, int other) => double.NaN;

        protected override double[]? Evaluate(Cell[] history)
        {
            if (encoder.Encode(history) is not { } terms)
            {
                return null;
            }

            var features = new ValueList<double>(terms);
            double[] means = [.. definition.Functions.Select(function => function.Predict(features))];
            return Array.ConvertAll(means, mean => mean - means[0]);
        }
    }
}
