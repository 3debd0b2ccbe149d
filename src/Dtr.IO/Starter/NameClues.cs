using Dtr.Core;

namespace Dtr.IO;

/// <summary>What a column's name suggests of its part in a model.</summary>
internal static class NameClues
{
    private static readonly string[] TreatmentWords =
    [
        "TREATMENT",
        "TRT",
        "TX",
        "RX",
        "ARM",
        "ARMS",
        "TREAT",
        "TREATED",
        "THERAPY",
        "INTERVENTION",
        "DRUG",
        "ACTION",
        "ASSIGNED",
        "DOSE",
        "PHASE",
        "LINE",
        "REGIMEN",
        "THERAPIE",
        "BEHANDLUNG",
        "TRAITEMENT",
        "TRATAMIENTO",
    ];

    private static readonly string[] DoseWords = ["DOSE", "DOSAGE", "DOSIS"];

    private static readonly string[] DoseUnits = ["MG", "MCG", "UG", "IU", "UNITS", "GY", "CGY", "MGKG"];

    /// <summary>Words that make a name such as glucose_mg_dl or serum_mg a test result's.</summary>
    private static readonly string[] LaboratoryWords = ["DL", "L", "ML", "G", "SERUM", "PLASMA", "URINE", "LEVEL", "INTAKE"];

    /// <summary>Words that make a name such as prior_dose or dose_date no decision's.</summary>
    private static readonly string[] OtherDoseWords =
    [
        "PRIOR",
        "PREVIOUS",
        "PREV",
        "PAST",
        "PRE",
        "BASELINE",
        "BL",
        "CUMULATIVE",
        "CUM",
        "MEAN",
        "AVERAGE",
        "MAX",
        "MIN",
        "STABLE",
        "THERAPEUTIC",
        "OPTIMAL",
        "BEST",
        "FINAL",
        "MISSED",
        "COUNT",
        "NUMBER",
        "DATE",
        "TIME",
        "DAYS",
        "DELAY",
        "DURATION",
        "SINCE",
    ];

    private static readonly string[] Phases =
    [
        "INITIAL",
        "STARTING",
        "LOADING",
        "INDUCTION",
        "CONSOLIDATION",
        "MAINTENANCE",
        "SALVAGE",
    ];

    /// <summary>Events that are better soon than late.</summary>
    private static readonly string[] RecoveryWords =
    [
        "RECOVERY",
        "RECOVERED",
        "DISCHARGE",
        "DISCHARGED",
        "REMISSION",
        "HEALING",
        "HEALED",
        "CURE",
        "CURED",
        "RESPONSE",
        "RESOLUTION",
        "RESOLVED",
        "CLEARANCE",
        "EXTUBATION",
        "ENGRAFTMENT",
        "PREGNANCY",
        "IMPROVEMENT",
        "IMPROVED",
        "SUPPRESSION",
        "SUPPRESSED",
        "UNDETECTABLE",
        "CLEARED",
        "RESPONDED",
        "REMITTED",
        "EXTUBATED",
        "WEANING",
        "WEANED",
        "PREGNANT",
        "CONCEPTION",
        "RELIEF",
        "ALLEVIATION",
        "DEFERVESCENCE",
        "CLOSURE",
        "UNION",
    ];

    /// <summary>Words that make a name such as remission_duration or loss_of_response one of a time that should be long.</summary>
    private static readonly string[] LastingWords =
    [
        "DURATION",
        "LOSS",
        "END",
        "FAILURE",
        "RELAPSE",
        "DEATH",
        "MARROW",
        "IMMUNE",
    ];

    private static readonly string[] Ordinals = ["FIRST", "SECOND", "THIRD", "FOURTH", "FIFTH"];
    private static readonly string[] OutcomeWords = ["Y", "OUTCOME", "FINAL", "REWARD", "ENDPOINT"];
    private static readonly string[] DateWords = ["DATE", "DT", "DOB", "YEAR", "TIMESTAMP", "DATUM"];
    private static readonly string[] InterimWords = ["MID", "INTERIM", "INTERMEDIATE"];

    private static readonly string[] BaselineWords =
    [
        "BASELINE",
        "BASE",
        "BL",
        "PRE",
        "ENTRY",
        "SCREENING",
        "INITIAL",
        "AGE",
        "SEX",
        "GENDER",
        "MALE",
        "FEMALE",
        "RACE",
        "ETHNICITY",
        "HEIGHT",
        "SITE",
    ];

    /// <summary>Outcomes of which less is usually better.</summary>
    private static readonly string[] HarmWords =
    [
        "PAIN",
        "DEPRESSION",
        "ANXIETY",
        "SYMPTOM",
        "SYMPTOMS",
        "SEVERITY",
        "QIDS",
        "PHQ",
        "HAMD",
        "MADRS",
        "PANSS",
        "DEATH",
        "DIED",
        "DEAD",
        "MORTALITY",
        "RELAPSE",
        "RELAPSED",
        "FAILURE",
        "TOXICITY",
        "COST",
        "SBP",
        "DBP",
        "HBA",
        "LDL",
        "BMI",
    ];

    /// <summary>Words that turn a harm around, as in pain_relief or days_to_relapse.</summary>
    private static readonly string[] ReliefWords =
    [
        "FREE",
        "RELIEF",
        "REDUCTION",
        "IMPROVEMENT",
        "IMPROVED",
        "DROP",
        "FALL",
        "LOSS",
        "DECREASE",
        "REMISSION",
        "RESPONSE",
        "TIME",
        "DAYS",
        "MONTHS",
        "YEARS",
        "NO",
        "NEG",
    ];

    private static readonly string[] ClusterWords =
    [
        "SITE",
        "CLINIC",
        "CENTRE",
        "CENTER",
        "HOSPITAL",
        "HOSP",
        "PRACTICE",
        "CLUSTER",
        "SCHOOL",
        "VILLAGE",
        "WARD",
        "FACILITY",
        "PROVIDER",
        "PHYSICIAN",
        "DOCTOR",
        "SURGEON",
        "THERAPIST",
        "HOUSEHOLD",
        "PSU",
    ];

    private static readonly string[] CategoryWords = ["REGION", "COUNTRY", "RACE", "ETHNICITY", "STRATUM", "STRATA"];
    private static readonly string[] CodeWords = ["ID", "NO", "NUM", "NUMBER", "CODE", "NAME"];
    private static readonly string[] WeightWords = ["W", "WT", "WTS", "WGT", "WEIGHT", "WEIGHTS"];

    private static readonly string[] SamplingWords =
    [
        "SAMPLING",
        "SAMPLE",
        "SAMP",
        "SURVEY",
        "SVY",
        "DESIGN",
        "PROB",
        "PROBABILITY",
        "P",
        "PER",
        "PERSON",
        "IP",
        "IPW",
        "IPT",
        "IPTW",
    ];

    /// <summary>Words that make a name such as final_visit or outcome_assessor one of the study's records.</summary>
    private static readonly string[] RecordWords =
    [
        "VISIT",
        "ASSESSOR",
        "RATER",
        "ASSESSED",
        "BY",
        "IMPUTED",
        "MISSING",
        "OBSERVED",
        "AVAILABLE",
        "SOURCE",
        "METHOD",
        "CONTACT",
    ];

    /// <summary>Dates that come after treatment wherever they stand.</summary>
    private static readonly string[] ClosingWords =
    [
        "END",
        "LAST",
        "EXIT",
        "STOP",
        "FOLLOW",
        "FOLLOWUP",
        "FU",
        "DISCHARGE",
        "DISCHARGED",
        "EVENT",
        "CENSOR",
        "CENSORED",
        "DEATH",
        "DIED",
        "DOD",
        "RELAPSE",
        "PROGRESSION",
    ];

    public static bool IsOutcome(string name) => Has(name, OutcomeWords);

    /// <summary>Whether the name says "outcome" and nothing else, unlike final_dose.</summary>
    public static bool IsOnlyOutcome(string name) => IsOutcome(name) && !ColumnNames.Words(name).Except(OutcomeWords).Any();

    public static bool IsRecordOfOutcome(string name) =>
        IsOutcome(name) && !IsOnlyOutcome(name) && !ColumnNames.Words(name).Except([.. OutcomeWords, .. RecordWords]).Any();

    public static bool IsClosing(string name) => Has(name, ClosingWords) || IsOutcome(name);

    public static bool IsCluster(string name) => Names(name, ClusterWords);

    /// <summary>Whether numbers under this name are codes, with no order.</summary>
    public static bool IsCategory(string name) => IsCluster(name) || Names(name, CategoryWords);

    public static bool IsBareWeight(string name) => WeightWords.Contains(name.ToUpperInvariant());

    /// <summary>Such as sampling_weight, pweight or svywt.</summary>
    public static bool IsSamplingWeight(string name) =>
        string.Concat(ColumnNames.Words(name)) is var letters
        && (
            letters is "IPW" or "IPTW" or "FINALWT" or "FINALWGT" or "WTMECYR" or "WTINTYR"
            || SamplingWords.Any(kind => WeightWords.Skip(1).Any(weight => letters == kind + weight || letters == weight + kind))
        );

    public static bool IsDate(string name) => Has(name, DateWords);

    public static bool IsInterim(string name) => Has(name, InterimWords) || ColumnNames.IsResponse(name);

    /// <summary>Whether it was measured before any treatment: by a word, or a closing 0 as in y0.</summary>
    public static bool IsBaseline(string name) =>
        (Has(name, BaselineWords) && !Has(name, ["CHANGE", "CHG", "FROM", "POST"])) || name is [.., not (>= '0' and <= '9'), '0'];

    public static bool IsHarm(string name) => Has(name, HarmWords) && !Has(name, ReliefWords);

    /// <summary>Whether the names of a time and its event are those of something that is better soon than late.</summary>
    public static bool IsRecovery(IEnumerable<string> names) =>
        names.Any(name => Has(name, RecoveryWords)) && !names.Any(name => Has(name, LastingWords));

    /// <summary>Whether it names something and an amount of it, as warfarin_mg and insulin_units do.</summary>
    public static bool HasDoseUnit(string name) =>
        ColumnNames.Words(name).Skip(1).Intersect(DoseUnits).Any() && !Has(name, LaboratoryWords) && !Has(name, OtherDoseWords);

    public static bool SaysDose(string name) => Has(name, DoseWords);

    /// <summary>Whether many different numbers under this name are a decision's doses, as in warfarin_dose or A2.</summary>
    public static bool IsDose(string name) =>
        (SaysDose(name) && !Has(name, OtherDoseWords))
        || (Family(name) is not ("" or "PHASE" or "LINE") and var family && TreatmentLikeliness(family) == 2);

    public static bool HasPhase(string name) => Has(name, Phases);

    /// <summary>What the names of one drug's doses have in common.</summary>
    public static string DoseFamily(string name) => string.Join(' ', ColumnNames.Words(name).Except([.. Ordinals, .. Phases]));

    public static bool IsTreatmentWord(string word) => TreatmentWords.Contains(word);

    /// <summary>What the names of one treatment's stages have in common.</summary>
    public static string Family(string name) => string.Join(' ', ColumnNames.Words(name).Except(Ordinals));

    /// <summary>2 for a family that is plainly a treatment's, 1 for one that may be, and otherwise 0.</summary>
    public static int TreatmentLikeliness(string family) =>
        family is "A" or "" || IsTreatmentWord(family) ? 2
        : family.Split(' ').Any(IsTreatmentWord) ? 1
        : 0;

    /// <summary>The number or the ordinal in a name; 0 for none.</summary>
    public static double StageNumber(string name) =>
        Numerals.TryParse(string.Concat(name.Where(char.IsAsciiDigit)), out double number)
            ? number
            : Array.FindIndex(Ordinals, ColumnNames.Words(name).Contains) + 1;

    /// <summary>Whether the name is that of the thing itself, as study_site and siteid are and hospital_days is not.</summary>
    private static bool Names(string name, string[] things) =>
        ColumnNames.Words(name).Except(CodeWords).LastOrDefault() is { } last
        && things.Any(thing => last == thing || CodeWords.Any(code => last == thing + code));

    private static bool Has(string name, string[] words) => ColumnNames.Words(name).Intersect(words).Any();
}
