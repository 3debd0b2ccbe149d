using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;
using Dtr.Core;
using Parquet.Schema;
using Physical = Parquet.Meta.Type;

namespace Dtr.IO;

/// <summary>Makes a column of a Parquet field's stored values.</summary>
internal sealed class ParquetColumn(ParquetCells cells, DataField field, ParquetType type, string name)
{
    /// <summary>Whole numbers from here up have more digits than a double is sure to keep.</summary>
    private const double Overlong = 1e15;

    private const int LongestDecimal = 64;

    private readonly TextPool texts = new();
    private string? refusal;

    public async Task<Column> ReadAsync(DataFileOptions options)
    {
        try
        {
            Column column = await ReadStored(options);
            return refusal is null ? column : TypedFile.Unreadable(name, cells.Rows, refusal);
        }
        catch (NotSupportedException)
        {
            const string Reason = "has an encoding that Parquet.Net does not read. Save the file with the usual settings.";
            return TypedFile.Unreadable(name, cells.Rows, Reason);
        }
    }

    private async Task<Column> ReadStored(DataFileOptions options) =>
        type switch
        {
            { Stored: Physical.BOOLEAN } => new Column(name, ColumnKind.Logical, await Read<bool>(truth => truth ? 1 : 0)),
            { Stored: Physical.DOUBLE } => Numbers(await Read<double>(number => number)),
            { Stored: Physical.FLOAT } => Numbers(await Read<float>(SinglePrecision.Widen)),
            { Stored: Physical.INT32 } => Numbers(await Read<int>(whole => Scaled(type.IsUnsigned ? (uint)whole : whole))),
            { Stored: Physical.INT64 } => await ReadLongs(options),
            { Stored: Physical.INT96 } => Numbers(await Read<DateTime>(Times.DaysOf)),
            { Scale: not null } => Numbers(await ReadBytes(bytes => Decimal(bytes.Span))),
            { IsHalf: true } => Numbers(await ReadBytes(bytes => Half(bytes.Span))),
            { Time: TimeKind.Duration } => Numbers(await ReadBytes(bytes => Interval(bytes.Span))),
            { IsUuid: true } => Labels(await ReadBytes(bytes => texts.PlaceOf(new Guid(bytes.Span, bigEndian: true).ToString()))),
            _ => Labels(await ReadBytes(bytes => PlaceOf(bytes.Span))),
        };

    private static double Half(ReadOnlySpan<byte> bytes) => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes);

    private Task<double[]> Read<T>(Func<T, double> convert)
        where T : struct => cells.ReadAsync(field, convert);

    private Task<double[]> ReadBytes(Func<ReadOnlyMemory<byte>, double> convert) => Read(convert);

    private Column Numbers(double[] values) =>
        type.Time == TimeKind.None ? new Column(name, ColumnKind.Number, values) : Column.OfTimes(name, type.Time, values);

    private Column Labels(double[] places) =>
        new(name, TextPool.Cells(places, [.. texts.Texts.Select(text => TypedFile.Label(text))]));

    /// <summary>As in a text file, long identifiers become text, so that two patients are not rounded into one.</summary>
    private async Task<Column> ReadLongs(DataFileOptions options)
    {
        double[] numbers = await Read<long>(whole => type.IsUnsigned ? (ulong)whole : Scaled(whole));
        bool identifies = Identifiers.IsName(name) || options.KeepsAsText(name) || options.IsLongId(name);
        if (
            !identifies
            || type is not { Time: TimeKind.None, Scale: null or 0 }
            || !numbers.Any(number => Math.Abs(number) >= Overlong)
        )
        {
            return Numbers(numbers);
        }

        return Labels(
            await Read<long>(whole =>
                texts.PlaceOf((type.IsUnsigned ? (ulong)whole : (Int128)whole).ToString(CultureInfo.InvariantCulture))
            )
        );
    }

    private double Scaled(long whole) => type.Scale is null ? whole / type.PerDay : Decimal(whole);

    private double Decimal(ReadOnlySpan<byte> bytes) =>
        bytes.Length <= LongestDecimal
            ? Decimal(new BigInteger(bytes, isBigEndian: true))
            : Refuse($"has decimals of more than {LongestDecimal} bytes. Save it as floating-point numbers.");

    /// <summary>The double that the decimal's text would give. Dividing gives it too, while both numbers are exact.</summary>
    private double Decimal(BigInteger digits)
    {
        int scale = type.Scale ?? 0;
        return scale is >= 0 and <= 22 && Math.Abs((double)digits) < Overlong
            ? (double)digits / Math.Pow(10, scale)
            : double.Parse(string.Create(CultureInfo.InvariantCulture, $"{digits}e{-scale}"), CultureInfo.InvariantCulture);
    }

    /// <summary>Months, days and milliseconds.</summary>
    private double Interval(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes) == 0
            ? BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..])
                + (BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]) / Times.MillisecondsPerDay)
            : Refuse("has intervals in months, which have no fixed length. Save it as a number of days.");

    private double PlaceOf(ReadOnlySpan<byte> bytes)
    {
        cells.CountText(bytes.Length);
        return Utf8.IsValid(bytes)
            ? texts.PlaceOf(bytes, Encoding.UTF8)
            : Refuse("holds bytes that are not UTF-8 text. Save it as text or as numbers.");
    }

    private double Refuse(string reason)
    {
        refusal ??= reason;
        return double.NaN;
    }
}
