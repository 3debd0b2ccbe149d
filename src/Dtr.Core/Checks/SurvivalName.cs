namespace Dtr.Core;

/// <summary>What a column's name says of a time to an event: os_months is a time, fustat an event, and both are about death.</summary>
internal sealed class SurvivalName
{
    private const string Death = "OS";

    private static readonly string[] Units =
    [
        "TIME",
        "T",
        "DURATION",
        "DUR",
        "LEN",
        "LENGTH",
        "AVAL",
        "HOURS",
        "DAYS",
        "WEEKS",
        "WKS",
        "MONTHS",
        "MOS",
        "MTHS",
        "YEARS",
        "YRS",
    ];

    /// <summary>Alone, these are more likely a part of a date.</summary>
    private static readonly string[] LooseUnits = ["DAY", "WEEK", "MONTH", "MO", "YR"];

    private static readonly string[] FollowUps = ["FU", "FUP", "FOL", "FOLLOW", "FOLLOWUP", "SURV", "SURVIVAL", "TTE"];
    private static readonly string[] Events = ["EVENT", "EVT", "DELTA", "FAIL", "FAILED", "FAILURE"];
    private static readonly string[] Statuses = ["STATUS", "STAT"];
    private static readonly string[] Censorings = ["CENS", "CENSOR", "CENSORED", "CENSORING", "CNSR"];
    private static readonly string[] Ordinals = ["FIRST", "SECOND", "THIRD", "FOURTH", "FIFTH"];

    private static readonly string[] Losses = ["LTFU", "LFU", "LOST", "DROPOUT", "DROPPED", "WITHDREW", "WITHDRAWN"];

    /// <summary>Subjects that are a decision's rather than an event's, whatever the time that it took.</summary>
    private static readonly string[] Treatments = ["TREA", "TRT", "TX", "RX", "THER", "DRUG", "DOSE", "INTE"];

    private static readonly string[] Padding =
    [
        "TO",
        "UNTIL",
        "UP",
        "OF",
        "OR",
        "IN",
        "IS",
        "HAD",
        "HAS",
        "STILL",
        "LAST",
        "CONTACT",
        "TOTAL",
        "OVERALL",
        "FREE",
        "OBS",
        "OBSERVED",
        "IND",
        "INDICATOR",
        "FLAG",
        "FL",
        "STAGE",
        "LINE",
    ];

    /// <summary>The words for each endpoint, with the one that stands for them all first.</summary>
    private static readonly string[][] Endpoints =
    [
        [Death, "DEATH", "DIED", "DEAD", "DTH", "DECEASED", "MORT", "MORTALITY", "VITAL", "ALIVE", "SURVIVED"],
        ["PFS", "PFI", "TTP", "PROG", "PROGRESSION", "PROGRESSED"],
        ["RFS", "DFS", "DFI", "RELAPSE", "RELAPSED", "RECUR", "RECURRENCE", "RECURRED"],
        ["EFS"],
        ["DSS"],
        ["TTF"],
    ];

    private static readonly HashSet<string> General =
    [
        .. Units,
        .. LooseUnits,
        .. FollowUps,
        .. Events,
        .. Statuses,
        .. Censorings,
        .. Ordinals,
        .. Padding,
    ];

    private static readonly HashSet<string> Vocabulary = [.. General, .. Endpoints.SelectMany(words => words)];

    private readonly string[] words;

    public SurvivalName(string name)
    {
        // Stata's stset and some well-known data sets have names of their own.
        words = name.ToUpperInvariant() switch
        {
            "_T" or "STIME" or "FTIME" => ["FU", "TIME"],
            "_D" or "FSTAT" => ["FU", "STATUS"],
            "DTIME" => ["DEATH", "TIME"],
            "RTIME" => ["RELAPSE", "TIME"],
            "PTIME" => ["PFS", "TIME"],
            "PSTAT" => ["PFS", "STATUS"],
            _ => [.. ColumnNames.Words(name).SelectMany(Split)],
        };

        // These mean alive only on their own, and not in living_alone.
        words = words.Except(General).ToList() is ["LIVING" or "LIVE" or "SURVIVING" or "SURVIVOR"]
            ? [.. words.Intersect(General), "ALIVE"]
            : words;
        Subject = string.Join(' ', words.Where(word => !General.Contains(word)).Select(Endpoint).Distinct());
        Number = Numerals.TryParse(string.Concat(name.Where(char.IsAsciiDigit)), out double number)
            ? number
            : Array.FindIndex(Ordinals, words.Contains) + 1;
    }

    /// <summary>What happens at the event; empty if the name does not say.</summary>
    public string Subject { get; }

    /// <summary>The number or the ordinal in the name; 0 for none.</summary>
    public double Number { get; }

    public bool IsGeneral => Subject.Length == 0;

    public bool IsOfDeath => Subject == Death;

    public bool IsOfEndpoint => Endpoints.Any(endpoint => endpoint[0] == Subject);

    public bool MayBeTime => Has(Units) || Has(FollowUps) || IsOfEndpoint || (words.Length > 1 && Has(LooseUnits));

    /// <summary>Whether a time of this name could hardly be anything but one to an event.</summary>
    public bool IsFollowUp => Has(FollowUps) || IsOfEndpoint || Has(Events) || Has("TO", "UNTIL", "AVAL");

    /// <summary>Whether a time of this name says that it runs to an event, as os_time does and followup_months does not.</summary>
    public bool IsToEvent =>
        Has("SURV", "SURVIVAL", "TTE") || (Has(Units) && (IsOfEndpoint || Has(Events) || (Has("TO", "UNTIL") && !IsGeneral)));

    public bool SaysLost => Has(Losses) && !Has(Units) && words.Except(General).Except(Losses).All(word => word == "OUT");

    public bool SaysEvent => Has(Events) || Has(Censorings);

    public bool SaysStatus => Has(Statuses);

    public bool MayBeEvent => !Has(Units) && (SaysEvent || SaysStatus || IsOfEndpoint);

    /// <summary>Whether a column of this name is known only once the follow-up is over, as cause_of_death is.</summary>
    public bool IsHindsight =>
        Has(Endpoints[0].Where(word => word != "VITAL"))
        || (Has(FollowUps) && (IsGeneral || Has("SURV", "SURVIVAL", "AGE", "DATE", "DT")))
        || Has(Censorings)
        || Has("DOD", "EXIT", "LOST", "LTFU", "EVNTDESC", "CNSDTDSC")
        || (Has("LAST") && Has("CONTACT", "SEEN"))
        || (IsOfDeath && SaysStatus);

    /// <summary>Whether a column of this name was measured after the start, as followup_score and time_to_relapse were.</summary>
    public bool IsOfFollowUp => Has(FollowUps) || (IsOfEndpoint && (Has(Units) || SaysEvent || SaysStatus));

    public bool Has(params IEnumerable<string> some) => some.Any(words.Contains);

    /// <summary>Whether a time of this name and a yes or no of another are about the same thing.</summary>
    public bool SharesSubject(SurvivalName seen) =>
        (!IsGeneral && Subject == seen.Subject && (seen.SaysEvent || !Treatments.Contains(Subject))) || IsTimeTo(seen);

    /// <summary>As time_to_first_seizure is to seizure, and weeks_to_viral_suppression to suppressed.</summary>
    public bool IsTimeTo(SurvivalName seen) =>
        Has("TO", "UNTIL")
        && !seen.IsGeneral
        && !Treatments.Contains(seen.Subject)
        && (Number == seen.Number || (Has("FIRST") && seen.Number == 0))
        && $" {Subject}".EndsWith($" {seen.Subject}", StringComparison.Ordinal);

    /// <summary>Any other word is cut short, so that HEALING is HEALED.</summary>
    private static string Endpoint(string word) =>
        Array.Find(Endpoints, endpoint => endpoint.Contains(word))?[0] ?? word[..Math.Min(4, word.Length)];

    /// <summary>FUTIME as FU and TIME.</summary>
    private static string[] Split(string word) =>
        Enumerable
            .Range(2, Vocabulary.Contains(word) ? 0 : Math.Max(0, word.Length - 3))
            .Select(cut => new[] { word[..cut], word[cut..] })
            .FirstOrDefault(parts => parts.All(Vocabulary.Contains), [word]);
}
