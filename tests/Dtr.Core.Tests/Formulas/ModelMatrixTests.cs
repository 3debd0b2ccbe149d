using Dtr.IO;

namespace Dtr.Core.Tests;

/// <summary>The expected names and sums are those of the columns of R's model.matrix that lm fits.</summary>
public class ModelMatrixTests
{
    private static readonly Table Data = DataFile.Read(Repository.File("tests/data/r/data.csv"));

    public static TheoryData<string> Formulas => [.. FromR("model-matrix.tsv").Select(line => line[0]).Distinct()];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Columns_are_named_ordered_and_valued_as_in_R(string text)
    {
        string[][] expected = [.. FromR("model-matrix.tsv").First(line => line[0] == text).Skip(1).Chunk(2)];
        double[] everyone = Vectors.Filled(Data.RowCount, 1);
        var reader = new FormulaReader(new TableReader(Data, []), everyone);

        Formula formula = CodingLearner.Learn(Formula.Bind("~ " + text, new Catalog(Data, [], [])), reader.Values, _ => [], []);
        formula = Aliasing.Resolve(formula, reader, everyone, "main", []);

        Assert.Equal(expected.Select(column => column[0]), formula.Coding.Terms.Select(term => term.Name));
        AssertClose(
            expected.Select(column => Parse(column[1])),
            reader.Terms(formula).Scaled(Vectors.Of(Data.RowCount, row => row + 1)).Totals(),
            1e-10
        );
    }
}
