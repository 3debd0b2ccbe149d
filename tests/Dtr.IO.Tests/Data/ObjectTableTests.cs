using System.Data;

namespace Dtr.Tests;

public class ObjectTableTests
{
    private enum Arm
    {
        Low,
        High,
    }

    [Fact]
    public void Records_give_a_column_for_each_property()
    {
        var table = ObjectTable.From([
            new Patient(61, 0.1f, 2.5m, Arm.High, true, " NA ", 3.0),
            new Patient(null, 2, 0, Arm.Low, null, "", default),
        ]);

        Assert.Equal([61, double.NaN], table.Find("Age").Numbers);
        Assert.Equal([0.1, 2], table.Find("Dose").Numbers);
        Assert.Equal([2.5, 0], table.Find("Cost").Numbers);
        Assert.Equal(["High", "Low"], table.Texts("Arm"));
        Assert.Equal(["TRUE", ""], table.Texts("Smoker"));
        Assert.Equal(["NA", ""], table.Texts("Region"));
        Assert.Equal([3, double.NaN], table.Find("Score").Numbers);
        Mentions(table.Find("Months").Fault.Message, "row 2");
        Mentions(table.Find("Visits").Fault.Message, "Int32[]");
    }

    [Fact]
    public void Anonymous_objects_and_dictionaries_serve_as_records()
    {
        var expected = TableOf(Column.OfNumbers("x", [1, 2]), Column.OfTexts("arm", ["", "b"]));

        Assert.Equal(expected, ObjectTable.From<object>([new { x = 1, arm = "" }, new { x = 2, arm = "b" }]));
        Assert.Equal(
            expected,
            ObjectTable.From<Dictionary<string, object>>([new() { ["x"] = 1 }, new() { ["arm"] = "b", ["x"] = 2L }])
        );
    }

    [Fact]
    public void A_data_reader_gives_its_columns()
    {
        using var source = new DataTable { Columns = { { "x", typeof(decimal) }, { "arm", typeof(string) } } };
        source.Rows.Add(1.5m, DBNull.Value);
        source.Rows.Add(DBNull.Value, "007");

        Assert.Equal(
            TableOf(Column.OfNumbers("x", [1.5, double.NaN]), Column.OfTexts("arm", ["", "007"])),
            ObjectTable.From(source.CreateDataReader())
        );
    }

    [Fact]
    public void What_is_not_a_record_is_refused()
    {
        Refuses(() => ObjectTable.From([1.0, 2.0]), "no public properties");
        Refuses(() => ObjectTable.From<Patient>([null]), "Record 1 is null");
        Refuses(() => ObjectTable.From<object>([new { x = 1 }, new { y = 1 }]), "Record 2");
    }

    private sealed record Patient(int? Age, float Dose, decimal Cost, Arm Arm, bool? Smoker, string Region, Maybe<double> Score)
    {
        public int Months => 12 * Age.Value;

        public int[] Visits { get; } = [];
    }
}
