namespace Dtr.Core;

/// <summary>Recognises a column that names patients rather than describes them.</summary>
internal static class Identifiers
{
    /// <summary>The name given to R's row names, which have none in the file.</summary>
    public const string RowNames = "row_name";

    private static readonly string[] PatientNames =
    [
        "ID",
        "PID",
        "PATID",
        "PTID",
        "PATNO",
        "PTNO",
        "PIDNUM",
        "PATIENT",
        "PATIENTID",
        "PATIENTNO",
        "PATIENTNUMBER",
        "SUBJ",
        "SUBJECT",
        "SUBJECTID",
        "SUBJECTNO",
        "SUBJECTNUMBER",
        "SUBJID",
        "USUBJID",
        "PARTICIPANT",
        "PARTICIPANTID",
        "PERSONID",
        "MRN",
        "SEQN",
    ];

    /// <summary>These identify the patient only for want of the others: names are shared, and a record may be a visit.</summary>
    private static readonly string[] LooseNames = ["RECORD", "RECORDID", "STUDYID", "WHO", "NAME", "ROWNAME", "ROWNAMES"];

    private static readonly string[] Endings = ["_id", ".id", " id", "_ID", ".ID", " ID", "Id"];

    /// <summary>Whether the name is one that usually identifies the patient.</summary>
    public static bool IsPatientName(string name) => PatientNames.Contains(Bare(name)) || LooseNames.Contains(Bare(name));

    /// <summary>The columns in which a repeat would mean one patient on two rows.</summary>
    public static IEnumerable<Column> OfPatients(IReadOnlyList<Column> columns)
    {
        const int MostGrade = 5;
        List<Column> Named(params string[] names) => [.. columns.Where(column => names.Contains(Bare(column.Name)))];

        // CDISC's USUBJID is unique where its SUBJID need not be; and 'who' is also a performance status.
        return Named("USUBJID") is [_, ..] unique ? unique
            : Named(PatientNames) is [_, ..] usual ? usual
            : Named(LooseNames)
                .Where(column => column.Kind == ColumnKind.Text || Array.Exists(column.Numbers, id => id > MostGrade));
    }

    /// <summary>A name's letters and digits, in capitals.</summary>
    public static string Bare(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>Whether the name is that of any identifier, such as a site's.</summary>
    public static bool IsName(string name) =>
        IsPatientName(name) || Endings.Any(ending => name.EndsWith(ending, StringComparison.Ordinal));
}
