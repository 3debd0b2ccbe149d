using System.Runtime.InteropServices;

namespace Dtr.IO;

/// <summary>The functions of readstat.h that Dtr calls. Those that set something cannot fail.</summary>
internal static unsafe partial class ReadStatApi
{
    public const int Continue = 0;
    public const int Abort = 1;

    public const int Ok = 0;
    public const int ReadFailed = 2;
    public const int Aborted = 4;
    public const int UnsupportedCompression = 6;
    public const int UnsupportedCharset = 7;
    public const int UnsupportedVersion = 24;

    private const string Library = ReadStatLibrary.Name;

    [LibraryImport(Library)]
    public static partial nint readstat_parser_init();

    [LibraryImport(Library)]
    public static partial void readstat_parser_free(nint parser);

    [LibraryImport(Library)]
    public static partial byte* readstat_error_message(int error);

    [LibraryImport(Library)]
    public static partial void readstat_set_io_ctx(nint parser, nint context);

    [LibraryImport(Library)]
    public static partial void readstat_set_open_handler(nint parser, delegate* unmanaged<byte*, nint, int> handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_close_handler(nint parser, delegate* unmanaged<nint, int> handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_seek_handler(nint parser, delegate* unmanaged<long, int, nint, long> handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_read_handler(nint parser, delegate* unmanaged<byte*, nuint, nint, nint> handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_metadata_handler(nint parser, delegate* unmanaged<nint, nint, int> handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_variable_handler(
        nint parser,
        delegate* unmanaged<int, nint, byte*, nint, int> handler
    );

    [LibraryImport(Library)]
    public static partial void readstat_set_fweight_handler(nint parser, delegate* unmanaged<nint, nint, int> handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_value_handler(nint parser, void* handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_value_label_handler(nint parser, void* handler);

    [LibraryImport(Library)]
    public static partial void readstat_set_file_character_encoding(nint parser, byte* encoding);

    [LibraryImport(Library)]
    public static partial void readstat_set_handler_character_encoding(nint parser, byte* encoding);

    [LibraryImport(Library)]
    public static partial void readstat_set_row_limit(nint parser, CLong rows);

    [LibraryImport(Library)]
    public static partial int readstat_parse_dta(nint parser, byte* path, nint context);

    [LibraryImport(Library)]
    public static partial int readstat_parse_sav(nint parser, byte* path, nint context);

    [LibraryImport(Library)]
    public static partial int readstat_parse_sas7bdat(nint parser, byte* path, nint context);

    [LibraryImport(Library)]
    public static partial int readstat_parse_xport(nint parser, byte* path, nint context);

    [LibraryImport(Library)]
    public static partial int readstat_get_row_count(nint metadata);

    [LibraryImport(Library)]
    public static partial int readstat_get_var_count(nint metadata);

    [LibraryImport(Library)]
    public static partial int readstat_get_file_format_version(nint metadata);

    [LibraryImport(Library)]
    public static partial int readstat_get_compression(nint metadata);

    [LibraryImport(Library)]
    public static partial byte* readstat_get_file_encoding(nint metadata);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int readstat_variable_get_index(nint variable);

    [LibraryImport(Library)]
    public static partial byte* readstat_variable_get_name(nint variable);

    [LibraryImport(Library)]
    public static partial byte* readstat_variable_get_label(nint variable);

    [LibraryImport(Library)]
    public static partial byte* readstat_variable_get_format(nint variable);

    [LibraryImport(Library)]
    public static partial ReadStatType readstat_variable_get_type(nint variable);

    [LibraryImport(Library)]
    public static partial nuint readstat_variable_get_storage_width(nint variable);

    [LibraryImport(Library)]
    public static partial int readstat_variable_get_missing_ranges_count(nint variable);

    [LibraryImport(Library)]
    public static partial int readstat_value_is_defined_missing(ReadStatValue value, nint variable);

    [LibraryImport(Library)]
    public static partial int readstat_value_is_defined_missing(ReadStatValue* value, nint variable);
}
