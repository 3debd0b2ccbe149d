using static Dtr.IO.ReadStatApi;

namespace Dtr.IO;

/// <summary>What a Stata, SPSS or SAS file says of itself.</summary>
/// <param name="Rows">The number of rows; negative where the file does not say.</param>
/// <param name="Variables">The number of variables.</param>
/// <param name="Version">The version of the format, such as Stata's 118.</param>
/// <param name="IsCompressed">Whether its rows are compressed.</param>
/// <param name="Encoding">Its encoding as iconv names it; empty where the file does not say.</param>
internal sealed unsafe record StatHeader(int Rows, int Variables, int Version, bool IsCompressed, string Encoding)
{
    public static StatHeader Of(nint metadata) =>
        new(
            readstat_get_row_count(metadata),
            readstat_get_var_count(metadata),
            readstat_get_file_format_version(metadata),
            readstat_get_compression(metadata) != 0,
            ReadStatParser.Raw(readstat_get_file_encoding(metadata))
        );
}

/// <summary>
/// A variable's description, with its texts not yet decoded. Only the display <c>Format</c> marks a date. <c>LabelSet</c> names its
/// value labels, and is empty if it has none. <c>Width</c> is the bytes of a value, and 0 for Stata's long strings.
/// </summary>
internal sealed unsafe record StatVariable(
    string Name,
    string Label,
    string Format,
    string LabelSet,
    bool IsText,
    long Width,
    bool HasUserMissing
)
{
    public static StatVariable Of(nint variable, byte* labelSet) =>
        new(
            ReadStatParser.Raw(readstat_variable_get_name(variable)),
            ReadStatParser.Raw(readstat_variable_get_label(variable)),
            ReadStatParser.Raw(readstat_variable_get_format(variable)),
            ReadStatParser.Raw(labelSet),
            readstat_variable_get_type(variable) == ReadStatType.String,
            (long)readstat_variable_get_storage_width(variable),
            readstat_variable_get_missing_ranges_count(variable) > 0
        );
}
