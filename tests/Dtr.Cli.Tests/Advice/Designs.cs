namespace Dtr.Cli.Tests;

/// <summary>Studies whose best regime is known. No treatment changes a later effect, so the best option is the one that gains most.</summary>
internal static class Designs
{
    public static Dictionary<string, Action<Patient>> All { get; } =
        new()
        {
            ["one stage"] = patient => Chain(patient, 1, "0|1"),
            ["two stages coded -1/1"] = patient => Chain(patient, 2, "-1|1"),
            ["three stages coded 1/2"] = patient => Chain(patient, 3, "1|2"),
            ["four stages coded as text"] = patient => Chain(patient, 4, "drug|talk"),
            ["confounded"] = patient => Chain(patient, 2, "0|1", confounding: 1),
            ["responders left blank"] = patient => Responders(patient, "0|1", _ => ""),
            ["responders marked 0 beside -1/1"] = patient => Responders(patient, "-1|1", _ => "0"),
            ["responders marked 0 beside 0/1"] = patient => Responders(patient, "0|1", _ => "0"),
            ["responders marked 9"] = patient => Responders(patient, "1|2", _ => "9"),
            ["responders marked by a word"] = patient => Responders(patient, "add|switch", _ => "continue"),
            ["responders stay on their first treatment"] = patient => Responders(patient, "0|1", first => $"{first}"),
            ["only one arm's non-responders go on"] = OneArmGoesOn,
            ["responders re-randomised"] = EveryoneGoesOn,
            ["a skipped middle stage"] = SkippedMiddle,
            ["three arms"] = patient => ThreeArms(patient, "usual|low|high"),
            ["three arms coded 1/2/3"] = patient => ThreeArms(patient, "1|2|3"),
            ["an effect that turns on an early column"] = EarlyModifier,
            ["an effect in a band"] = Band,
            ["a confounder with a curved effect"] = CurvedConfounder,
            ["dropout"] = Dropout,
            ["a binary outcome"] = Binary,
            ["a goal to minimise"] = Pain,
            ["no effect at all"] = patient => Chain(patient, 2, "0|1", size: 0),
        };

    private static int Sign(double effect) => effect > 0 ? 1 : 0;

    private static void Chain(Patient patient, int stages, string labels, double confounding = 0, double size = 1)
    {
        (double x, double mean) = (0, 0);
        for (int stage = 1; stage <= stages; stage++)
        {
            x = patient.Measure($"x{stage}", 0.4 * x);
            double effect = size * (0.3 + (stage % 2 == 1 ? -1.5 * x : 1.5 * x));
            mean += x + (effect * patient.Treat($"A{stage}", labels, Sign(effect), confounding * x));
        }

        patient.Finish(mean);
    }

    private static void Responders(Patient patient, string labels, Func<int, string> filler)
    {
        double x1 = patient.Measure("x1");
        int first = patient.Treat("A1", "0|1", Sign(0.3 - (1.5 * x1)));
        double x2 = patient.Measure("x2");
        bool responded = patient.Record("R", patient.Happens(-0.4) ? 1 : 0) == 1;
        double mean = x1 + x2 + (first * (0.3 - (1.5 * x1)));
        if (responded)
        {
            patient.Skip("A2", filler(first));
        }

        patient.Finish(mean + (responded ? 4 : (0.5 + (1.5 * x2)) * patient.Treat("A2", labels, Sign(0.5 + (1.5 * x2)))));
    }

    private static void OneArmGoesOn(Patient patient)
    {
        // The second decision is worth E max(x2, 0) to half of those who start with 1.
        const double Later = 0.5 * 0.3989;
        double x1 = patient.Measure("x1");
        int first = patient.Treat("A1", "0|1", Sign(Later + (1.5 * x1)));
        double x2 = patient.Measure("x2");
        bool goesOn = patient.Record("responded", patient.Happens(0) ? 1 : 0) == 0 && first == 1;
        if (!goesOn)
        {
            patient.Skip("A2", "");
        }

        patient.Finish(x1 + (first * 1.5 * x1) + (goesOn ? x2 * patient.Treat("A2", "0|1", Sign(x2)) : 0));
    }

    private static void EveryoneGoesOn(Patient patient)
    {
        double age = patient.Measure("age", 50, 10);
        double effect = (age - 48) / 8;
        double mean = effect * patient.Treat("first", "drug|talk", Sign(effect));
        double responded = patient.Record("responded", patient.Happens(0) ? 1 : 0);
        patient.Finish(
            mean + responded + ((1 - (2 * responded)) * patient.Treat("second", "keep|more", 1 - (int)responded)),
            "score"
        );
    }

    private static void SkippedMiddle(Patient patient)
    {
        double x1 = patient.Measure("x1");
        double mean = x1 * patient.Treat("A1", "0|1", Sign(x1));
        bool responded = patient.Record("R", patient.Happens(0) ? 1 : 0) == 1;
        double x2 = patient.Measure("x2");
        if (responded)
        {
            patient.Cells[^1] = ("x2", "");
            patient.Skip("A2", "");
        }

        mean += responded ? 1 : x2 - (2 * x2 * patient.Treat("A2", "0|1", Sign(-x2)));
        double x3 = patient.Measure("x3");
        patient.Finish(mean + (x3 * patient.Treat("A3", "0|1", Sign(x3))));
    }

    private static void ThreeArms(Patient patient, string labels)
    {
        double mean = 0;
        foreach (int stage in (int[])[1, 2])
        {
            double x = patient.Measure($"x{stage}");
            double[] effects = [0, 1 - x, 1.5 * x];
            mean += x + effects[patient.Treat($"arm{stage}", labels, Array.IndexOf(effects, effects.Max()))];
        }

        patient.Finish(mean, "outcome");
    }

    private static void EarlyModifier(Patient patient)
    {
        double female = patient.Record("female", patient.Happens(0) ? 1 : 0);
        double marker = patient.Measure("marker");
        double weight = patient.Measure("weight", 80, 12);
        double effect = marker + 1 - (2 * female);
        patient.Finish((weight / 20) + (effect * patient.Treat("treatment", "0|1", Sign(effect))));
    }

    private static void Band(Patient patient)
    {
        double x = patient.Measure("x");
        patient.Finish(x + ((1 - (x * x)) * patient.Treat("A", "0|1", Sign(1 - (x * x)))));
    }

    private static void CurvedConfounder(Patient patient)
    {
        double x = patient.Measure("x");
        patient.Finish((2 * x * x) + ((0.3 - x) * patient.Treat("A", "0|1", Sign(0.3 - x), logOdds: x)));
    }

    /// <summary>The first treatment raises x2, and those with a high x2 leave, which hides its benefit.</summary>
    private static void Dropout(Patient patient)
    {
        double x1 = patient.Measure("x1");
        int first = patient.Treat("A1", "0|1", Sign(0.5 - x1));
        double x2 = patient.Measure("x2", 1.5 * first);
        int second = patient.Treat("A2", "0|1", 1);
        patient.Finish((2 * x2) + (first * (-2.5 - x1)) + second, isSeen: patient.Happens(2 - (2 * x2)));
    }

    private static void Binary(Patient patient)
    {
        double x1 = patient.Measure("x1");
        double logOdds = 2 * x1 * patient.Treat("A1", "0|1", Sign(x1));
        double x2 = patient.Measure("x2");
        logOdds -= 2 * x2 * patient.Treat("A2", "0|1", Sign(-x2));
        patient.Report("Y", patient.Happens(logOdds) ? 1 : 0);
    }

    private static void Pain(Patient patient)
    {
        double before = patient.Measure("pain_baseline", 6, 1.5);
        double effect = 5.5 - before;
        patient.Finish(before + (effect * patient.Treat("arm", "placebo|tablet", Sign(-effect))), "pain_week12");
    }
}
