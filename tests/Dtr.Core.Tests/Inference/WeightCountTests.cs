using static Dtr.Core.Tests.Samples;

namespace Dtr.Core.Tests;

public class WeightCountTests
{
    [Fact]
    public void The_effective_number_of_followers_counts_dropout_weights()
    {
        // Ten followers weigh 1.05 each and two weigh 10: (10.5 + 20)² / (11.025 + 200).
        IEnumerable<string> arm = Enumerable.Range(0, 30).Select(row => $"{(row < 10 ? 0 : 1)},{(row < 12 ? $"{row}" : "NA")}");
        Table data = Csv(string.Join('\n', arm.SelectMany(row => (string[])[$"0,{row}", $"1,{row}"]).Prepend("A,G,Y")));
        Model model = OneStage("~ 1", "~ 1", "~ 1").With(1, stage => stage with { Dropout = "~ G" }) with
        {
            Missing = MissingData.Ipw,
        };

        // One more patient is lost from the first group, whose probability of staying would otherwise be 1.
        Table lost = data.Take([.. Enumerable.Range(0, 60), 0]);
        Fit fit = model.FitTo(lost.With("Y", row => row == 60 ? double.NaN : lost.Number("Y", row)));

        Assert.Contains(fit.Notes, note =>
            note.Message.Contains("12 patients who followed the regime at every stage, worth 4.4 once weighted")
        );
    }

    [Fact]
    public void The_non_regular_share_is_of_all_patients_the_ineligible_included()
    {
        Table data = Generate("R ~ bernoulli(0.75); A1 ~ bernoulli(0.5); A2 ~ bernoulli(0.5); Y ~ normal(A1, 1)", 400);

        Fit fit = new Model("Y", [new Stage("A1"), new Stage("A2") { Main = "~ A1", Eligible = "R == 0" }]).FitTo(data);

        Assert.Equal(fit.Stages[1].Patients / 400.0, fit.Stages[0].NonRegularShare.Value, 1e-12);
    }
}
