namespace Dtr.IO;

/// <summary>Recognises a column that names patients rather than describes them.</summary>
internal static class Identifiers
{
    /// <summary>The name given to R's row names, which have none in the file.</summary>
    public const string RowNames = "row_name";

    private static readonly string[] Names =
    [
        "ID",
        "PID",
        "PATID",
        "PTID",
        "PIDNUM",
        "PATIENT",
        "PATIENTID",
        "PATIENTNO",
        "PATIENTNUMBER",
        "SUBJECT",
        "SUBJECTID",
        "SUBJID",
        "USUBJID",
        "PARTICIPANT",
        "PARTICIPANTID",
        "RECORD",
        "RECORDID",
        "STUDYID",
        "MRN",
        "SEQN",
        "WHO",
        "NAME",
        "ROWNAME",
        "ROWNAMES",
    ];

    private static readonly string[] Endings = ["_id", ".id", " id", "_ID", ".ID", " ID", "Id"];

    /// <summary>Whether the name is one that usually identifies the patient.</summary>
    public static bool IsPatientName(string name) =>
        Names.Contains(string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant());

    /// <summary>Whether the name is that of any identifier, such as a site's.</summary>
    public static bool IsName(string name) =>
        IsPatientName(name) || Endings.Any(ending => name.EndsWith(ending, StringComparison.Ordinal));
}
