using Dtr.Core;

namespace Dtr.Gpu;

/// <summary>
/// What Core refuses in a replicate before it fits anything: an outcome that never varies, too few patients, or collinear terms in any one formula.
/// Most of these would fail a fit anyway, so they are looked for only in vectors that have a failure, to give it the same cause.
/// </summary>
internal sealed class DesignChecks(Algebra algebra, ScenarioCell cell, GeneratedRows generated, ExpressionCompiler expressions)
{
    public Verdict Verdict { get; } = new(algebra.Space);

    public void Record(BackwardInduction induction) => algebra.Space.Pass("Checks", () =>
        {
            Verdict.Clear();
            StageRows[] stages = generated.Rows.Stages;
            foreach (Product active in OutcomeAlwaysVaries() ? [] : stages.Select(stage => stage.Active).Distinct())
            {
                RequireVariation(active);
            }

            for (int stage = 0; stage < stages.Length; stage++)
            {
                // No fit would notice a propensity that nobody estimates.
                if (
                    stages[stage].Propensity is null
                    && generated.Propensities[stage] is { } terms
                    && terms.Except(stages[stage].Main).Any()
                )
                {
                    RequireFullRank(stages[stage].Active, terms);
                }
            }

            Flow.When(HasFailed(induction), () => Flow.Apart("Diagnose", () => Diagnose(induction)));
            Verdict.Fail(generated.Complete.IsOne ? false : Count(generated.Complete).EqualTo(0), FailureCause.InvalidValue);
        });

    private static Mask HasFailed(BackwardInduction induction) =>
        induction.Fits.Aggregate((Mask)false, (any, fit) => any | (Verdict.First(induction.Verdicts(fit)) > 0));

    private bool OutcomeAlwaysVaries() =>
        cell.Steps.FirstOrDefault(step => step.Variable == cell.Model.Outcome.Tree)
            is { Distribution: Distribution.Normal } outcome
        && expressions.FixedValue(outcome.Arguments[1]) > 0;

    private void Diagnose(BackwardInduction induction)
    {
        Real before = Verdict.Cause;
        for (int number = 0; number < generated.Rows.Stages.Length; number++)
        {
            StageRows stage = generated.Rows.Stages[number];
            Real patients = Count(stage.Active);
            Verdict.Fail((patients > 0) & (patients < stage.Width), FailureCause.SingularDesign);
            foreach (Product[]? terms in new[] { stage.Main, stage.Contrast, generated.Propensities[number] }.Distinct())
            {
                RequireFullRank(stage.Active, terms ?? []);
            }
        }

        // A lane's result must not depend on whether its neighbours failed.
        Verdict.Set(Real.Select(HasFailed(induction), Verdict.Cause, before));
    }

    private void RequireFullRank(Product active, Product[] terms)
    {
        if (terms is [] or [{ IsOne: true }])
        {
            return;
        }

        Flow.Apart("Rank", () =>
        {
            CrossProducts sums = algebra.Sums("Gram");
            (CrossProducts.Request gram, CrossProducts.Request count) = (
                sums.Add(active, terms, terms),
                sums.Add(active, [Product.One])
            );
            sums.Sweep();
            Equations equations = algebra.Elimination.Reserve(terms.Length, rightHandSides: 0);
            gram.CopyTo(equations.Matrix);
            equations.ScaleByDiagonal();
            algebra.Elimination.Solve(equations);
            Verdict.Fail(equations.IsSingular & (count[0] > 0), FailureCause.SingularDesign);
        });
    }

    private void RequireVariation(Product active)
    {
        (Variable least, Variable greatest, Variable count) = (
            new(double.PositiveInfinity),
            new(double.NegativeInfinity),
            new(0)
        );
        Flow.For(algebra.Space.Rows, index =>
        {
            var row = new Row(index, index);
            Mask counts = row[active] > 0;
            least.Value = Real.Min(Real.Select(counts, row[generated.Rows.Outcome], double.PositiveInfinity), least.Value);
            greatest.Value = Real.Max(Real.Select(counts, row[generated.Rows.Outcome], double.NegativeInfinity), greatest.Value);
            count.Value += row[active];
        });

        Verdict.Fail(least.Value.EqualTo(greatest.Value) & (count.Value > 1), FailureCause.SingularDesign);
    }

    private Real Count(Product patients)
    {
        if (patients.IsOne)
        {
            return algebra.Space.Rows.Real;
        }

        CrossProducts sums = algebra.Sums("Count");
        CrossProducts.Request count = sums.Add(patients, [Product.One]);
        sums.Sweep();
        return count[0];
    }
}
