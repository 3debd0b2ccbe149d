using System.Buffers.Binary;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Reads a Stata, SPSS or SAS file through ReadStat: first its description, to check its size, and then its rows.</summary>
internal sealed class StatFile(Stream stream, DataFormat format)
{
    private const int SpssLayoutCode = 64;
    private const int SpssSegmentWidth = 256;

    private bool hideEncoding;

    public static Table Read(Stream stream, DataFormat format, DataFileOptions options)
    {
        ReadStatLibrary.Require(format);
        return new StatFile(stream, format).Read(options);
    }

    private Table Read(DataFileOptions options)
    {
        if (format == DataFormat.Sas)
        {
            SasPages.Check(stream);
        }

        StatContents description = Describe();
        string declared = hideEncoding ? "" : description.Header.Encoding;

        // ReadStat 1.1.8 writes outside its buffer where a UTF-8 string of several segments has been zeroed.
        hideEncoding |= format == DataFormat.Spss && description.Columns.Any(cells => cells.Variable.Width > SpssSegmentWidth);

        int rows = CountRows(description);
        CheckSize(description, rows);
        var contents = new StatContents(format, rows);
        ReadStatInput input = Run(contents);
        CheckRows(contents, rows);
        StatEndings.Check(stream, format, contents, input);

        var text = StatText.For(
            contents,
            format == DataFormat.Stata && contents.Header.Version >= 118 ? "UTF-8" : declared,
            options
        );
        ValueList<Column> columns =
        [
            .. contents.Columns.Select((cells, index) => new StatColumn(format, contents, text, cells).Build(index)),
        ];
        return new Table(columns, contents.Rows)
        {
            Notes = [.. WeightNote(contents, text), .. text.Notes, .. UncountedNote(contents)],
        };
    }

    private StatContents Describe()
    {
        var description = new StatContents(format, capacity: 0) { StopsAtData = true };
        int error = new ReadStatParser(new ReadStatInput(stream, format), description).Parse(format, hideEncoding);
        if (error == ReadStatApi.UnsupportedCharset && !hideEncoding)
        {
            hideEncoding = true;
            return Describe();
        }

        return error == ReadStatApi.Ok ? description : throw Failure(error);
    }

    private ReadStatInput Run(StatContents contents)
    {
        var input = new ReadStatInput(stream, format);
        int error = new ReadStatParser(input, contents).Parse(format, hideEncoding);
        return error == ReadStatApi.Ok ? input : throw Failure(error);
    }

    /// <summary>The rows to make room for. In a transport file, the last few may prove to be padding.</summary>
    private int CountRows(StatContents description)
    {
        if (format == DataFormat.SasTransport)
        {
            return SasTransport.MostRows(stream, description);
        }

        if (format != DataFormat.Spss)
        {
            return description.Header.Rows >= 0
                ? description.Header.Rows
                : throw format.Damaged("its number of rows is negative");
        }

        if (SpssCases() is > 0 and int cases)
        {
            return cases;
        }

        var count = new StatContents(format, capacity: 0);
        Run(count);
        return count.Rows;
    }

    private int SpssCases()
    {
        ReadOnlySpan<byte> count = stream.BytesAt(ReadStatInput.SpssCaseCount, sizeof(int));
        bool isLittleEndian = stream.BytesAt(SpssLayoutCode, 1)[0] != 0;
        return isLittleEndian ? BinaryPrimitives.ReadInt32LittleEndian(count) : BinaryPrimitives.ReadInt32BigEndian(count);
    }

    private void CheckSize(StatContents description, int rows)
    {
        FileLimits.CheckShape(rows, description.Columns.Count);
        FileLimits.CheckUnpacked(rows * description.RowWidth);

        // ReadStat gives each of Stata's strings a byte more than it takes in the file.
        long leastWidth = description.RowWidth - description.Columns.Count;
        if (!description.Header.IsCompressed && rows * leastWidth > stream.Length)
        {
            throw format.Damaged($"it is too short for its {Numerals.Count(rows, "row")}");
        }
    }

    private void CheckRows(StatContents contents, int expected)
    {
        if (contents.Columns.Count != contents.Header.Variables || contents.Columns.Any(cells => cells.Count != contents.Rows))
        {
            throw format.Damaged("some variables lack values");
        }

        if (format == DataFormat.SasTransport ? contents.Rows > expected : contents.Rows != expected)
        {
            throw format.Damaged(
                $"it should have {Numerals.Count(expected, "row")}, and has {Numerals.Count(contents.Rows, "row")}"
            );
        }
    }

    private ProblemException Failure(int error) =>
        error switch
        {
            ReadStatApi.ReadFailed => format.Damaged("it ends too soon"),
            ReadStatApi.UnsupportedVersion => Unsupported("is of a version"),
            ReadStatApi.UnsupportedCharset => Unsupported("has an encoding"),
            ReadStatApi.UnsupportedCompression => Unsupported("has a kind of compression, or deleted rows,"),
            _ => format.Damaged($"ReadStat says: {ReadStatParser.Describe(error)}"),
        };

    private ProblemException Unsupported(string what) =>
        ProblemException.Data(
            $"the {format.Noun()} {what} that ReadStat does not read, or is damaged. Save a new copy, or save it as CSV."
        );

    private static IEnumerable<Note> WeightNote(StatContents contents, StatText text)
    {
        if (contents.Weight is { } weight)
        {
            yield return Note.Info(
                $"SPSS weights the cases of this file by '{text.Decode(weight)}'. Dtr does so only if the model names it as its weights."
            );
        }
    }

    /// <summary>Where neither a count of rows nor padding after the last shows that the file is whole.</summary>
    private IEnumerable<Note> UncountedNote(StatContents contents)
    {
        bool endsOnRow = contents.DataStart + (contents.Rows * contents.RowWidth) == stream.Length;
        if ((format == DataFormat.Spss && SpssCases() <= 0) || (format == DataFormat.SasTransport && endsOnRow))
        {
            yield return Note.Info(
                $"The {format.Noun()} does not record its number of rows, so it could be cut short unnoticed. "
                    + $"Check that it should have {Numerals.Count(contents.Rows, "row")}."
            );
        }
    }
}
