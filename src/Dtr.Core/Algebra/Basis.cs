using MathNet.Numerics.LinearAlgebra;

namespace Dtr.Core;

/// <summary>Well-conditioned columns with the same span as a formula's terms, so that sums of their products lose no accuracy.</summary>
/// <param name="Names">The terms.</param>
/// <param name="Columns">The columns, which have no scale: a patient who is not in the stage must be given weight 0.</param>
/// <param name="ToTerms">Turns the columns' coefficients into the terms'. It is upper triangular.</param>
internal sealed record Basis(IReadOnlyList<string> Names, Design Columns, Matrix<double> ToTerms)
{
    public const string Intercept = "(Intercept)";

    /// <summary>Centring suffices while each column's relative residual on the others is above this: at most four digits are lost.</summary>
    private const double WellConditioned = 1e-2;

    public int Width => Columns.Width;

    /// <summary>The terms as they are. Of a selection's thousands of candidates, a dense identity would outweigh the data.</summary>
    public static Basis Plain(IReadOnlyList<string> names, Design terms) =>
        new(
            names,
            terms,
            terms.Width > Limits.Terms ? Matrix<double>.Build.DiagonalIdentity(terms.Width) : Matrices.Identity(terms.Width)
        );

    /// <summary>Centres the terms on the patients that <paramref name="included"/> marks with 1, and orthogonalises them if need be.</summary>
    public static Basis Conditioned(IReadOnlyList<string> names, Design terms, double[] included)
    {
        int width = terms.Width;
        if (width == 0)
        {
            return Plain(names, terms);
        }

        double count = included.Total();
        bool hasIntercept = names[0] == Intercept;
        double[] centres = Vectors.Of(width, j =>
            hasIntercept && j > 0 ? Vectors.Dot(terms.Columns[j].Values, included) / count : 0
        );
        var centred = new Design(terms.Rows, [.. terms.Columns.Select((column, j) => column with { Centre = centres[j] })]);
        Matrix<double> toTerms = Matrices.Identity(width);
        for (int j = 1; j < width; j++)
        {
            toTerms[0, j] = -centres[j];
        }

        // The rounding in a term is relative to its size before centring.
        Matrix<double> triangle = centred.Scaled(included).Triangle(width);
        double[] lengths = Vectors.Of(width, j =>
            Math.Sqrt(triangle.Column(j).Sum(x => x * x) + (count * centres[j] * centres[j]))
        );
        if (!Array.TrueForAll(lengths, double.IsFinite))
        {
            string term = names[Array.FindIndex(lengths, length => !double.IsFinite(length))];
            throw ProblemException.Data($"The term {term} is too large to square. Rescale it.");
        }

        RequireFullRank(new PivotedQr(triangle, lengths), names, count);
        if (new PivotedQr(triangle).SmallestPivot > WellConditioned)
        {
            return new Basis(names, centred, toTerms);
        }

        // Dividing each row by its diagonal turns every column into its residual on the earlier ones; the intercept stays 1.
        Matrix<double> toOrthogonal = Matrix<double>
            .Build.Dense(width, width, (row, column) => triangle[row, column] / triangle[row, row])
            .Inverse();
        return new Basis(
            names,
            Design.Of(terms.Rows, toOrthogonal.ToColumnArrays().Select(centred.Times)),
            toTerms * toOrthogonal
        );
    }

    public static void RequireFullRank(PivotedQr factors, IReadOnlyList<string> names, double patients)
    {
        if (!factors.IsSingular)
        {
            return;
        }

        List<string> terms = [.. factors.DependentColumns().Select(column => names[column])];
        string message =
            patients < names.Count
                ? $"There are more terms than patients: {names.Count} ({Listing.Of(names)}) for {Numerals.Count((long)patients, "patient")}. Use fewer terms."
            : terms.Count == 1 ? $"The term {terms[0]} does not vary among these patients, so it cannot be estimated. Remove it."
            : $"The terms {Listing.Of(terms)} are collinear among these patients, so they cannot be told apart. Remove one.";
        throw ProblemException.Estimation(FailureCause.SingularDesign, message);
    }
}
