using Dtr.Core;
using Dtr.Facade;

Table patients = PatientData.Load("examples/hiv.csv");
Model model = ModelFiles.Load("examples/hiv.toml");
FitReport report = Estimation.Fit(model, patients, new FitOptions { Method = Method.ALearning });
Console.WriteLine(report.ToText());
report.Regime.Save("regime.json");
report.SaveHtml("report.html");

return RegimeFiles.Load("regime.json").Recommend(History.Empty.With("S1", 210)) is Treat { Option: "1" } ? 0 : 1;
