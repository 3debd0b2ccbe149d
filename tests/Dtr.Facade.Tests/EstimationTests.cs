using System.Data;

namespace Dtr.Facade.Tests;

public class EstimationTests
{
    private static readonly Table Hiv = PatientData.Load(Repository.File("examples/hiv.csv"));
    private static readonly Model HivModel = ModelFiles.Load(Repository.File("examples/hiv.toml"));
    private static readonly FitOptions Bootstrap = new()
    {
        Intervals = new() { Kind = IntervalKind.Bootstrap, Resamples = 100 },
    };

    [Fact]
    public void Every_source_of_patients_gives_the_same_fit()
    {
        double At(int column, int row) => Hiv.Columns[column].NumberAt(row);
        int[] rows = [.. Enumerable.Range(0, Hiv.RowCount)];
        using var stream = File.OpenRead(Repository.File("examples/hiv.csv"));
        using var query = new DataTable();
        query.Columns.AddRange([.. Hiv.Columns.Select(column => new DataColumn(column.Name, typeof(double)))]);
        Array.ForEach(rows, row => query.Rows.Add([.. Hiv.Columns.Select(column => (object)column.NumberAt(row))]));

        Table[] tables =
        [
            PatientData.Read(stream),
            PatientData.FromColumns(Hiv.Columns.Select(column => Column.OfNumbers(column.Name, rows.Select(column.NumberAt)))),
            PatientData.FromRecords(
                rows.Select(row => new
                {
                    S1 = At(0, row),
                    A1 = (int)At(1, row),
                    S2 = At(2, row),
                    A2 = (int)At(3, row),
                    Y = At(4, row),
                })
            ),
            PatientData.FromReader(query.CreateDataReader()),
        ];

        Assert.All(tables, table =>
            Assert.Equal(Estimation.Fit(HivModel, Hiv).Fit.Stages, Estimation.Fit(HivModel, table).Fit.Stages)
        );
        Assert.True(stream.CanRead);
    }

    [Fact]
    public void A_model_is_the_same_from_a_file_from_text_and_from_records()
    {
        var built = new Model(
            "Y",
            [
                new Stage("A1")
                {
                    Main = "~ S1",
                    Contrast = "~ S1",
                    Propensity = new EstimatedPropensity("~ S1"),
                },
                new Stage("A2")
                {
                    Main = "~ S1*A1 + S2",
                    Contrast = "~ S2",
                    Propensity = new EstimatedPropensity("~ S2"),
                },
            ]
        );

        Assert.Equal(built, HivModel);
        Assert.Equal(built, ModelFiles.Parse(File.ReadAllText(Repository.File("examples/hiv.toml"))));
    }

    [Fact]
    public void The_facade_gives_Cores_fit() =>
        Assert.Equal(Learning.Fit(new FitOptions(), HivModel, Hiv).Unwrap(), Estimation.Fit(HivModel, Hiv).Fit);

    [Fact]
    public void Each_kind_of_problem_has_its_exception()
    {
        Model collinear = HivModel with { Stages = [HivModel.Stages[0] with { Main = "~ S1 + I(2*S1)" }] };

        Assert.Throws<DtrDataException>(() => PatientData.Load("absent.csv"));
        Assert.Throws<DtrDataException>(() => PatientData.FromColumns(Column.OfNumbers("x", [1]), Column.OfNumbers("y", [1, 2])));
        Assert.Throws<DtrModelException>(() => ModelFiles.Parse("outcome = "));
        Assert.Throws<DtrModelException>(() => ModelFiles.ParseRules("outcome = 'Y'"));
        Assert.Throws<DtrModelException>(() => RegimeFiles.Parse("{}"));
        Assert.Throws<DtrEstimationException>(() => Estimation.Fit(collinear, Hiv));
        Assert.Throws<DtrUsageException>(() => Estimation.Fit(HivModel, Hiv, new() { Intervals = new() { Level = 95 } }));
        Assert.Throws<DtrUsageException>(() => Estimation.Fit(HivModel, Hiv, Bootstrap, new() { Threads = 0 }));
        Assert.Throws<DtrUsageException>(() => Estimation.FitSideBySide(HivModel, Hiv, []));
        Assert.Throws<DtrUsageException>(() => Estimation.Fit(HivModel, Hiv).Regime.RecommendAll(Hiv, stage: 3));
        Assert.Throws<DtrEnvironmentException>(() =>
            Estimation.Fit(HivModel, Hiv).SaveHtml(Repository.File("absent/report.html"))
        );
    }

    [Theory]
    [InlineData(IntervalKind.Bootstrap)]
    [InlineData(IntervalKind.MOutOfN)]
    public void Progress_rises_to_1_through_every_method(IntervalKind kind)
    {
        var shares = new List<double>();
        FitOptions options = Bootstrap with { Intervals = Bootstrap.Intervals with { Kind = kind } };

        Estimation.FitSideBySide(
            HivModel,
            Hiv,
            [Method.QLearning, Method.ALearning],
            options,
            progress: new Listener(shares.Add)
        );

        Assert.Equal(shares.Order(), shares);
        Assert.Contains(shares, share => share is > 0 and < 0.5);
        Assert.Contains(0.5, shares);
        Assert.Equal(1, shares[^1]);
    }

    [Fact]
    public void Cancelling_midway_stops_a_bootstrap()
    {
        using var source = new CancellationTokenSource();
        FitOptions options = Bootstrap with { Intervals = Bootstrap.Intervals with { Resamples = 1_000_000 } };

        Assert.ThrowsAny<OperationCanceledException>(() =>
            Estimation.Fit(HivModel, Hiv, options, progress: new Listener(_ => source.Cancel()), cancellationToken: source.Token)
        );
    }

    [Fact]
    public void A_note_for_one_method_names_it_and_a_common_one_comes_once()
    {
        Model model = HivModel with
        {
            Stages = [HivModel.Stages[0] with { Main = "~ s1" }, HivModel.Stages[1] with { Main = "~ S2" }],
        };

        ValueList<Note> notes = Estimation.FitSideBySide(model, Hiv, [Method.QLearning, Method.ALearning]).Notes;

        Assert.Single(notes, note => note.Message.Contains("'s1'", StringComparison.Ordinal));
        Assert.Contains(notes, note => note.Message.StartsWith("Q-learning: ", StringComparison.Ordinal));
    }

    [Fact]
    public void A_loaded_regime_serves_many_threads_as_the_fitted_one_serves_a_table()
    {
        Regime fitted = Estimation.Fit(HivModel, Hiv).Regime;
        Regime loaded = RegimeFiles.Parse(fitted.ToJson());

        IEnumerable<Recommendation> parallel = ParallelEnumerable
            .Range(0, Hiv.RowCount)
            .AsOrdered()
            .WithDegreeOfParallelism(8)
            .Select(row => loaded.Recommend(History.Empty.With("S1", Hiv.Columns[0].NumberAt(row))));

        Assert.Equal(fitted.RecommendAll(Hiv, stage: 1), parallel);
    }

    [Fact]
    public void Patients_read_for_a_regime_are_typed_as_its_data_were()
    {
        int[] rows = [.. Enumerable.Range(0, Hiv.RowCount)];
        Table data = PatientData.FromColumns([
            .. Hiv.Columns,
            Column.OfTexts("sex", rows.Select(row => row % 2 == 0 ? "F" : "M")),
        ]);
        Regime regime = Estimation
            .Fit(HivModel with { Stages = [HivModel.Stages[0] with { Contrast = "~ S1 + sex" }] }, data)
            .Regime;

        Table one = PatientData.Read(new MemoryStream("S1,sex\n500,F\n"u8.ToArray()), regime: regime);

        Assert.IsType<Treat>(Assert.Single(regime.RecommendAll(one)));
    }

    [Fact]
    public void The_facade_does_not_need_ML_NET() =>
        Assert.Empty(Directory.GetFiles(AppContext.BaseDirectory, "Microsoft.ML*.dll"));

    private sealed class Listener(Action<double> listen) : IProgress<double>
    {
        private readonly Lock turn = new();

        public void Report(double value)
        {
            lock (turn)
            {
                listen(value);
            }
        }
    }
}
