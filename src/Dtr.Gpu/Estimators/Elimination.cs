namespace Dtr.Gpu;

/// <summary>Gaussian elimination in scratch. It is looped, so one compiled routine serves every system of a kernel.</summary>
internal sealed class Elimination(Workspace space)
{
    /// <summary>In equations that are not symmetric, a pivot this small may be an accident of their order.</summary>
    private const double WeakPivot = 1e-3;

    private readonly Routine solve = Routine.Define("Solve", 4, at =>
        Solve(new Equations(new Scratch(at[0]), at[1], at[2]), at[3])
    );

    public Equations Reserve(int size, int rightHandSides = 1) =>
        new(space.Reserve(checked((size * (size + rightHandSides + 1)) + 1)), size, size + rightHandSides);

    /// <summary>Replaces the right-hand sides by the solutions. Equations from <paramref name="unsymmetric"/> on may be pivoted.</summary>
    public void Solve(Equations equations, int? unsymmetric = null) =>
        solve.Call(equations.Slots.Start, equations.Size, equations.Width, unsymmetric ?? equations.Size);

    private static void Solve(Equations equations, Integer unsymmetric)
    {
        LaneMatrix matrix = equations.Matrix;
        var condition = new Variable(0);
        Flow.For(equations.Size, step =>
        {
            Real scale = equations.Scales[step];
            Flow.For(unsymmetric, Integer.Min(unsymmetric, step) + 1, _ =>
                Flow.When(Real.Abs(matrix[step, step]) < scale * WeakPivot, () => Strengthen(equations, step))
            );

            Real inverse = 1 / matrix[step, step];
            condition.Add(Real.Abs(inverse), scale);
            Flow.For(step + 1, equations.Width, column => matrix[step, column] *= inverse);
            Flow.For(step + 1, equations.Size, row => AddRow(matrix, row, -matrix[row, step], step, step + 1, equations.Width));
        });

        Flow.For(equations.Size, equations.Width, column => Flow.For(1, equations.Size, done =>
            {
                Integer row = equations.Size - done - 1;
                var value = new Variable(matrix[row, column]);
                Flow.For(row + 1, equations.Size, known => value.Add(-matrix[row, known], matrix[known, column]));
                matrix[row, column] = value.Value;
            }));

        equations.Scales[equations.Size] = condition.Value;
    }

    /// <summary>Pivots by adding later rows to the one with a small pivot, since lanes in lockstep cannot swap different rows.</summary>
    private static void Strengthen(Equations equations, Integer step)
    {
        LaneMatrix matrix = equations.Matrix;
        Flow.For(step + 1, equations.Size, row =>
        {
            Real pivot = matrix[step, step];
            Real ratio = Real.Sqrt(equations.Scales[step] / equations.Scales[row]);
            Real rival = matrix[row, step] * ratio;
            Mask helps = (Real.Abs(pivot) < equations.Scales[step] * WeakPivot) & (Real.Abs(rival) > Real.Abs(pivot));
            Real factor = Real.Select(pivot * rival < 0, -ratio, ratio);
            Flow.For(step, equations.Width, column =>
            {
                Real value = matrix[step, column];
                matrix[step, column] = Real.Select(helps, Real.Fma(factor, matrix[row, column], value), value);
            });
        });
    }

    private static void AddRow(LaneMatrix matrix, Integer target, Real factor, Integer source, Integer first, Integer end) =>
        Flow.For(first, end, column => matrix[target, column] = Real.Fma(factor, matrix[source, column], matrix[target, column]));
}

/// <summary>Linear equations in scratch: a square matrix beside its right-hand sides, each pivot's scale, and a condition estimate.</summary>
internal readonly record struct Equations(Scratch Slots, Integer Size, Integer Width)
{
    /// <summary>
    /// A pivot is a column's residual sum of squares on the earlier columns. For a dependent column, rounding leaves up to about
    /// 1e-13 of its scale. The columns are well conditioned, so an independent one keeps far more than the inverse of this limit.
    /// </summary>
    private const double SingularCondition = 1e11;

    /// <summary>Past this, fewer than nine digits of a solution may be right.</summary>
    private const double ImpreciseCondition = 2e6;

    public LaneMatrix Matrix => new(Slots, Width);

    /// <summary>The right-hand sides, and after solving the solutions.</summary>
    public LaneMatrix Right => Matrix.From(0, Size);

    /// <summary>What each pivot is judged against: its column's weighted sum of squares.</summary>
    public Scratch Scales => Slots.From(Size * Width);

    public Mask IsSingular => !(Condition < SingularCondition);

    public Mask IsImprecise => !(Condition < ImpreciseCondition);

    /// <summary>The sum of scale over pivot, which estimates the condition number.</summary>
    private Real Condition => Scales[Size];

    public void ScaleByDiagonal()
    {
        Equations equations = this;
        Flow.For(Size, i => equations.Scales[i] = equations.Matrix[i, i]);
    }

    /// <summary>Makes the right-hand sides from <paramref name="first"/> on an identity matrix, whose solution is the inverse.</summary>
    public void AskForInverse(int first = 0)
    {
        (LaneMatrix identity, Integer size) = (Right.From(0, first), Size);
        Flow.For(size, row =>
        {
            Flow.For(size, column => identity[row, column] = 0);
            identity[row, row] = 1;
        });
    }
}
