using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Maps each coefficient of a stacked system to a free parameter. Shared terms map to the same one, and their equations are summed.</summary>
internal sealed class Sharing
{
    private readonly int[] free;

    /// <summary>For the stages' coefficients, followed by <paramref name="others"/> that are never shared.</summary>
    public Sharing(IReadOnlyList<StageSolution> stages, int others = 0)
    {
        var places = new Dictionary<(string Name, int Arm), int>();
        var arms = new Dictionary<string, int>();
        var map = new List<int>();
        foreach (StageSolution stage in stages)
        {
            string?[] names = SharedNames(stage.Data.Stage, stage.FittedModel.Model);
            foreach (
                (string? name, CoefficientName coefficient, string description) in names.Zip(
                    stage.FittedModel.Model.Names,
                    stage.FittedModel.Model.Descriptions
                )
            )
            {
                if (name is not null && !arms.TryAdd(name, stage.Data.Arms) && arms[name] != stage.Data.Arms)
                {
                    throw ProblemException.Model(
                        $"{stage.Data.Stage.Title}, shared: The stages that share '{name}' must have the same number of options."
                    );
                }

                if (name is null || places.TryAdd((name, coefficient.Arm), Names.Count))
                {
                    Names.Add(name ?? $"{description} at stage {stage.Data.Stage.Number}");
                }

                map.Add(name is null ? Names.Count - 1 : places[(name, coefficient.Arm)]);
            }
        }

        free = [.. map, .. Enumerable.Range(Names.Count, others)];
        Count = Names.Count + others;
    }

    /// <summary>The stages' free parameters, as a message names them.</summary>
    public List<string> Names { get; } = [];

    public int Count { get; }

    /// <summary>For each of a stage's coefficients, the name that it is shared under, or null.</summary>
    public static string?[] SharedNames(BoundStage stage, WorkingModel model)
    {
        IReadOnlyList<CoefficientName> coefficients = model.Names;
        string?[] names = new string?[coefficients.Count];
        foreach (SharedTerm shared in stage.Source.Shared)
        {
            List<int> matches =
            [
                .. Enumerable
                    .Range(model.MainCount, model.Count - model.MainCount)
                    .Where(index => Key(coefficients[index].Term) == Key(shared.Term)),
            ];
            if (matches.Count == 0 || names[matches[0]] is not null)
            {
                List<string> terms = [.. coefficients.Skip(model.MainCount).Select(coefficient => coefficient.Term).Distinct()];
                throw ProblemException.Model(
                    $"{stage.Title}, shared: '{shared.Term}' is named twice, or is not among the contrast's terms {Listing.Quoted(terms)}."
                );
            }

            matches.ForEach(index => names[index] = shared.Name);
        }

        return names;
    }

    public double[] Pool(double[] equations)
    {
        double[] pooled = new double[Count];
        for (int index = 0; index < free.Length; index++)
        {
            pooled[free[index]] += equations[index];
        }

        return pooled;
    }

    public Matrix<double> Pool(Matrix<double> information)
    {
        Matrix<double> pooled = Matrices.Zero(Count, Count);
        foreach ((int row, int column, double value) in information.EnumerateIndexed())
        {
            pooled[free[row], free[column]] += value;
        }

        return pooled;
    }

    public double[] Spread(double[] parameters) => Array.ConvertAll(free, index => parameters[index]);

    public Matrix<double> Spread(Matrix<double> pooled) =>
        Matrix<double>.Build.Dense(free.Length, free.Length, (row, column) => pooled[free[row], free[column]]);

    private static string Key(string term) =>
        term.Trim() == "1"
            ? Term.Intercept
            : string.Join(':', term.Replace(" ", "", StringComparison.Ordinal).Split(':').Order(StringComparer.Ordinal));
}
