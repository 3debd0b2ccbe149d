using Dtr.Core;

namespace Dtr.IO;

/// <summary>Tests terms that a solved stage lacks against what its fit leaves unexplained.</summary>
internal sealed class StageScreen
{
    private readonly StageSolution stage;
    private readonly double[][] propensities;
    private readonly int[] dataRows;
    private readonly int[] active;
    private readonly double[] residuals;
    private readonly double[]? censoringWeights;
    private readonly Dictionary<string, double[][]> values = [];
    private readonly Dictionary<ValueList<int>, Patients> byLacking = [];

    /// <param name="solution">The fit.</param>
    /// <param name="stage">One of its stages.</param>
    /// <param name="dataRows">The row in the data of each of its patients.</param>
    public StageScreen(Solution solution, StageSolution stage, int[] dataRows)
    {
        (this.stage, this.dataRows) = (stage, dataRows);
        active = [.. stage.Data.Rows];
        residuals = stage.Problem.Residuals(stage.FittedModel);
        censoringWeights = solution.Cohort.FollowUp is null ? null : stage.Problem.PatientWeights;
        propensities = solution.Nuisance.Propensities[solution.Cohort.IndexOf(stage.Data.Stage)]?.Probabilities
            ?? Array.ConvertAll(stage.Data.Treatment.Received, arm => Vectors.Filled(arm.Length, arm.Total() / active.Length));
    }

    public StageData Data => stage.Data;

    public int Size => active.Length;

    /// <summary>The share of them whose outcome is known.</summary>
    public double Uncensored => censoringWeights is null ? 1 : active.Count(row => censoringWeights[row] > 0) / (double)Size;

    public bool IsDose => Data.Treatment.Dosing is not null;

    /// <summary>The patients on the rarest option. A dose counts as two even arms.</summary>
    public double SmallestArm => IsDose ? Size / 2.0 : Data.Treatment.Received.Min(arm => arm.Total());

    public int Coefficients => stage.FittedModel.Model.Count;

    public double Work => byLacking.Values.Sum(each => each.Work);

    /// <summary>How many of the stage's patients lack a term, and would be dropped for it.</summary>
    public int Lacking(StarterTerm term) => Size - Having(term).Places.Length;

    /// <summary>The p-value for a term in main.</summary>
    public double OnOutcome(StarterTerm term) =>
        Having(term) is var patients && patients.AreEnough
            ? patients.Outcome.PValue(patients.Residuals, Columns(term.Margins, patients), Columns([term], patients))
            : 1;

    /// <summary>The p-value for a term in the propensity, by a linear model for what that leaves of each option.</summary>
    public double OnTreatment(StarterTerm term) =>
        Having(term) is var patients && patients.AreEnough
            ? patients.Centred.Count
                * patients.Centred.Min(arm =>
                    patients.Treatment.PValue(arm, Columns(term.Margins, patients), Columns([term], patients))
                )
            : 1;

    /// <summary>The p-value for a term in the contrast. As in A-learning, the treatment is centred, so that a wrong main does not pass for it.</summary>
    public double OnEffect(StarterTerm term)
    {
        Patients patients = Having(term);
        List<double[]> margins = Columns(term.Margins, patients);
        List<double[]> own = Columns([term], patients);
        return patients.AreEnough
            ? patients.Effect.PValue(
                patients.Residuals,
                [.. margins, .. own, .. Crossed(patients.Centred, margins)],
                Crossed(patients.Centred, own)
            )
            : 1;
    }

    /// <summary>The p-value for a term of a dose's contrast in its curvature too.</summary>
    public double OnCurvature(StarterTerm term) =>
        Having(term) is var patients && patients.AreEnough
            ? patients.Effect.PValue(patients.Residuals, [], Crossed(patients.CentredSquare, Columns([term], patients)))
            : 1;

    /// <summary>The z-score of the augmented gain of this fit's rule over another's for the same patients; 0 if they agree.</summary>
    public double GainOver(StageScreen other)
    {
        (double[] gains, double[][] effects) = (new double[Data.Size], stage.FittedModel.Effects);
        for (int arm = 0; arm < Data.Arms && other.Data.Size == Data.Size; arm++)
        {
            foreach (int row in active)
            {
                double correction = Data.Treatment.Received[arm][row] == 0 ? 0 : residuals[row] / propensities[arm][row];
                double change = stage.Chosen[arm][row] - other.stage.Chosen[arm][row];
                gains[row] += stage.Problem.PatientWeights[row] * change * (effects[arm][row] + correction);
            }
        }

        return Vectors.Norm(gains) is > 0 and double spread ? Data.Treatment.Direction * gains.Total() / spread : 0;
    }

    private static IEnumerable<double[]> Crossed(List<double[]> arms, List<double[]> columns) =>
        arms.SelectMany(arm => columns.Select(column => arm.Times(column)));

    private double[][] Values(StarterTerm term) =>
        values.TryGetValue(term.Text, out double[][]? known)
            ? known
            : values[term.Text] = [.. term.Columns.Select(column => Array.ConvertAll(active, row => column(dataRows[row])))];

    private List<double[]> Columns(IEnumerable<StarterTerm> terms, Patients patients) =>
        [
            .. terms
                .SelectMany(Values)
                .Select(column =>
                    patients.Places.Length == Size ? column : Array.ConvertAll(patients.Places, place => column[place])
                ),
        ];

    private Patients Having(StarterTerm term)
    {
        double[] first = Values(term)[0];
        ValueList<int> lacking = [.. Enumerable.Range(0, Size).Where(place => !double.IsFinite(first[place]))];
        return byLacking.TryGetValue(lacking, out Patients? known)
            ? known
            : byLacking[lacking] = new Patients(this, [.. Enumerable.Range(0, Size).Except(lacking)]);
    }

    /// <summary>The regressions among the patients who have a term.</summary>
    private sealed class Patients
    {
        public Patients(StageScreen screen, int[] places)
        {
            double[] Pick(double[] all) => Array.ConvertAll(places, place => all[screen.active[place]]);
            List<double[]> Written(Basis? basis) =>
                [
                    .. (basis?.Columns.Columns ?? []).Select(regressor =>
                    {
                        double[] column = new double[screen.Data.Size];
                        regressor.Fill(0, column);
                        return Pick(column);
                    }),
                ];

            StageData data = screen.Data;
            (List<double[]> main, List<double[]> contrast) = (Written(data.Main), Written(data.Contrast));
            List<double[]> received = [.. data.Treatment.Received.Skip(1).Select(Pick)];
            (Places, Residuals) = (places, Pick(screen.residuals));
            List<double[]> centred =
            [
                .. received.Zip(screen.propensities.Skip(1), (arm, propensity) => arm.Minus(Pick(propensity))),
            ];

            // A dose's coding is the dose, which multiplies the contrast, and then its square, which multiplies the curvature.
            int linear = screen.IsDose ? 1 : received.Count;
            List<double[]> curvature = Written(data.Curvature);
            List<double[]> Fitted(List<double[]> coding) =>
                [.. main, .. Crossed(coding[..linear], contrast), .. Crossed(coding[linear..], curvature)];
            double[]? weights = screen.censoringWeights is { } all ? Pick(all) : null;
            (Centred, CentredSquare) = (centred[..linear], centred[linear..]);
            Outcome = new(places.Length, Fitted(received), weights);
            Effect = new(places.Length, Fitted(centred), weights);
            Treatment = new(places.Length, Written(data.Propensity));
        }

        /// <summary>Their places among the stage's patients.</summary>
        public int[] Places { get; }

        public bool AreEnough => Places.Length >= 2 * StageGuess.PatientsPerCoefficient;

        public double[] Residuals { get; }

        /// <summary>For each option but the reference, its indicator less its propensity; or the dose less its mean.</summary>
        public List<double[]> Centred { get; }

        /// <summary>The same for the square of a dose; empty for options.</summary>
        public List<double[]> CentredSquare { get; }

        public AddedVariableTest Outcome { get; }

        public AddedVariableTest Effect { get; }

        public AddedVariableTest Treatment { get; }

        public double Work => Outcome.Work + Effect.Work + Treatment.Work;
    }
}
