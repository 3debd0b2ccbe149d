using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text;
using static Dtr.IO.ReadStatApi;

namespace Dtr.IO;

/// <summary>
/// Runs ReadStat over a stream and passes what it finds to a <see cref="StatContents"/>. Text comes unconverted. An exception must
/// not unwind through C, so each callback keeps it and aborts, and it is thrown again once ReadStat has returned.
/// </summary>
internal sealed unsafe class ReadStatParser(ReadStatInput input, StatContents contents)
{
    private readonly ReadStatInput input = input;
    private readonly StatContents contents = contents;
    private ExceptionDispatchInfo? failure;

    /// <summary>A C string with a character for each byte, to be decoded once the file's encoding is known.</summary>
    public static string Raw(byte* text) => Encoding.Latin1.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text));

    public static string Describe(int error) => Raw(readstat_error_message(error));

    /// <param name="format">Which of ReadStat's parsers to run.</param>
    /// <param name="hideEncoding">Whether ReadStat is kept from acting on the encoding that the file declares.</param>
    /// <returns>ReadStat's error code.</returns>
    public int Parse(DataFormat format, bool hideEncoding)
    {
        using var self = new GCHandle<ReadStatParser>(this);
        nint context = GCHandle<ReadStatParser>.ToIntPtr(self);
        nint parser = readstat_parser_init();
        try
        {
            SetHandlers(parser, context);
            readstat_set_row_limit(parser, new CLong(FileLimits.Rows + 1));
            readstat_set_handler_character_encoding(parser, null);
            fixed (
                byte* latin1 = "ISO-8859-1\0"u8,
                    path = "\0"u8
            )
            {
                readstat_set_file_character_encoding(parser, hideEncoding ? latin1 : null);
                int error = format switch
                {
                    DataFormat.Stata => readstat_parse_dta(parser, path, context),
                    DataFormat.Spss => readstat_parse_sav(parser, path, context),
                    DataFormat.Sas => readstat_parse_sas7bdat(parser, path, context),
                    _ => readstat_parse_xport(parser, path, context),
                };
                failure?.Throw();
                return error == Aborted && contents.IsFinished ? Ok : error;
            }
        }
        finally
        {
            readstat_parser_free(parser);
        }
    }

    private static void SetHandlers(nint parser, nint context)
    {
        readstat_set_io_ctx(parser, context);
        readstat_set_open_handler(parser, &OnOpen);
        readstat_set_close_handler(parser, &OnClose);
        readstat_set_seek_handler(parser, &OnSeek);
        readstat_set_read_handler(parser, &OnRead);
        readstat_set_metadata_handler(parser, &OnMetadata);
        readstat_set_variable_handler(parser, &OnVariable);
        readstat_set_fweight_handler(parser, &OnWeight);
        if (OperatingSystem.IsWindows())
        {
            readstat_set_value_handler(parser, (delegate* unmanaged<int, nint, ReadStatValue*, nint, int>)&OnValueAt);
            readstat_set_value_label_handler(parser, (delegate* unmanaged<byte*, ReadStatValue*, byte*, nint, int>)&OnLabelAt);
        }
        else
        {
            readstat_set_value_handler(parser, (delegate* unmanaged<int, nint, ReadStatValue, nint, int>)&OnValue);
            readstat_set_value_label_handler(parser, (delegate* unmanaged<byte*, ReadStatValue, byte*, nint, int>)&OnLabel);
        }
    }

    private static ReadStatParser From(nint context) => GCHandle<ReadStatParser>.FromIntPtr(context).Target;

    [UnmanagedCallersOnly]
    private static int OnOpen(byte* path, nint context) => 0;

    [UnmanagedCallersOnly]
    private static int OnClose(nint context) => 0;

    [UnmanagedCallersOnly]
    private static long OnSeek(long offset, int origin, nint context) => From(context).input.Seek(offset, (SeekOrigin)origin);

    /// <summary>Failure reads as 0 bytes, since ReadStat compares -1 as an unsigned number and takes it for success.</summary>
    [UnmanagedCallersOnly]
    private static nint OnRead(byte* buffer, nuint count, nint context)
    {
        ReadStatParser self = From(context);
        try
        {
            return self.failure is null && count <= int.MaxValue ? self.input.Read(new Span<byte>(buffer, (int)count)) : 0;
        }
        catch (Exception exception)
        {
            self.Keep(exception);
            return 0;
        }
    }

    [UnmanagedCallersOnly]
    private static int OnMetadata(nint metadata, nint context) =>
        From(context).Guard(contents => contents.Start(StatHeader.Of(metadata)));

    [UnmanagedCallersOnly]
    private static int OnVariable(int index, nint variable, byte* labelSet, nint context)
    {
        ReadStatParser self = From(context);
        int next = self.Guard(contents => contents.AddVariable(StatVariable.Of(variable, labelSet), self.input.Position));
        return next == Continue && self.contents.IsFinished ? Abort : next;
    }

    [UnmanagedCallersOnly]
    private static int OnWeight(nint variable, nint context) =>
        From(context).Guard(contents => contents.Weight = Raw(readstat_variable_get_name(variable)));

    [UnmanagedCallersOnly]
    private static int OnValue(int row, nint variable, ReadStatValue value, nint context) =>
        From(context).Add(row, variable, &value);

    [UnmanagedCallersOnly]
    private static int OnValueAt(int row, nint variable, ReadStatValue* value, nint context) =>
        From(context).Add(row, variable, value);

    [UnmanagedCallersOnly]
    private static int OnLabel(byte* set, ReadStatValue code, byte* label, nint context) =>
        From(context).AddLabel(set, &code, label);

    [UnmanagedCallersOnly]
    private static int OnLabelAt(byte* set, ReadStatValue* code, byte* label, nint context) =>
        From(context).AddLabel(set, code, label);

    private int AddLabel(byte* set, ReadStatValue* code, byte* label) =>
        Guard(contents => contents.AddLabel(Raw(set), code, Raw(label)));

    /// <summary>Runs for every cell, so it makes no closure.</summary>
    private int Add(int row, nint variable, ReadStatValue* value)
    {
        try
        {
            contents.AddValue(row, variable, value);
            return Continue;
        }
        catch (Exception exception)
        {
            return Keep(exception);
        }
    }

    private int Guard(Action<StatContents> work)
    {
        try
        {
            work(contents);
            return Continue;
        }
        catch (Exception exception)
        {
            return Keep(exception);
        }
    }

    private int Keep(Exception exception)
    {
        failure ??= ExceptionDispatchInfo.Capture(exception);
        return Abort;
    }
}
