using Dtr.Core;
using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace Dtr.IO;

/// <summary>What a Parquet column's stored values stand for, from either of the format's two ways of saying so.</summary>
/// <param name="Stored">How they are stored.</param>
internal sealed record ParquetType(Physical Stored)
{
    /// <summary>Why the column cannot be used, if it cannot.</summary>
    public string? Refusal { get; init; }

    public TimeKind Time { get; init; }

    /// <summary>For a date or time, how many of its units make a day.</summary>
    public double PerDay { get; init; } = 1;

    /// <summary>For a decimal, its digits after the point.</summary>
    public int? Scale { get; init; }

    public bool IsUnsigned { get; init; }

    public bool IsHalf { get; init; }

    public bool IsUuid { get; init; }

    public static ParquetType Of(SchemaElement element, ParquetSurvey survey)
    {
        var type = new ParquetType(element.Type ?? default);
        if (!ParquetSurvey.IsFlat(element))
        {
            return type with { Refusal = "holds lists or records. Save each of their parts as a column of its own." };
        }

        if (survey.IsRunLengthEncoded(element.Name))
        {
            return type with
            {
                Refusal =
                    "is run-length encoded, which Parquet.Net misreads. Save it as whole numbers, or with data pages of version 1.",
            };
        }

        LogicalType? logical = element.LogicalType;
        return (logical, element.ConvertedType) switch
        {
            ({ TIMESTAMP.Unit: { } unit }, _) => type.Counting(TimeKind.DateTime, PerMillisecond(unit)),
            ({ TIME.Unit: { } unit }, _) => type.Counting(TimeKind.Time, PerMillisecond(unit)),
            ({ DECIMAL: { } digits }, _) => type with { Scale = digits.Scale },
            ({ INTEGER: { } whole }, _) => type with { IsUnsigned = !whole.IsSigned },
            ({ FLOAT16: not null }, _) => type with { IsHalf = true },
            ({ UUID: not null }, _) => type with { IsUuid = true },
            ({ DATE: not null }, _) or (_, ConvertedType.DATE) => type with { Time = TimeKind.Date },
            (_, ConvertedType.TIMESTAMP_MILLIS) => type.Counting(TimeKind.DateTime, 1),
            (_, ConvertedType.TIMESTAMP_MICROS) => type.Counting(TimeKind.DateTime, 1e3),
            (_, ConvertedType.TIME_MILLIS) => type.Counting(TimeKind.Time, 1),
            (_, ConvertedType.TIME_MICROS) => type.Counting(TimeKind.Time, 1e3),
            (_, ConvertedType.DECIMAL) => type with { Scale = element.Scale ?? 0 },
            (_, ConvertedType.UINT_32 or ConvertedType.UINT_64) => type with { IsUnsigned = true },
            (_, ConvertedType.INTERVAL) => type with { Time = TimeKind.Duration },
            _ when type.Stored == Physical.INT96 => type with { Time = TimeKind.DateTime },
            _ => type,
        };
    }

    private static double PerMillisecond(TimeUnit unit) =>
        unit switch
        {
            { MILLIS: not null } => 1,
            { MICROS: not null } => 1e3,
            { NANOS: not null } => 1e6,
            _ => throw DataFormat.Parquet.Damaged("a time has no unit"),
        };

    private ParquetType Counting(TimeKind kind, double perMillisecond) =>
        this with
        {
            Time = kind,
            PerDay = perMillisecond * Times.MillisecondsPerDay,
        };
}
