using System.Buffers.Binary;
using Parquet;
using Parquet.Schema;
using Parquet.Serialization;
using static Dtr.Tests.FormatSamples;

namespace Dtr.Tests;

public class ParquetFileTests
{
    [Theory]
    [InlineData(CompressionMethod.None)]
    [InlineData(CompressionMethod.Snappy)]
    [InlineData(CompressionMethod.Gzip)]
    [InlineData(CompressionMethod.Zstd)]
    [InlineData(CompressionMethod.Brotli)]
    [InlineData(CompressionMethod.Lz4Raw)]
    public async Task Every_type_is_read_across_row_groups(CompressionMethod compression)
    {
        var key = Guid.Parse("00112233-4455-6677-8899-aabbccddeeff");
        Patient[] patients =
        [
            new()
            {
                Id = 9_007_199_254_740_993,
                Dose = 0.1f,
                Cost = -12.35m,
                Smokes = true,
                Site = " Zürich ",
                Key = key,
                Count = uint.MaxValue,
            },
            new()
            {
                Id = 9_007_199_254_740_992,
                Site = "",
                Seen = new DateTime(1969, 12, 31, 23, 0, 0),
                Visits = [1, 2],
            },
            new()
            {
                Id = 3,
                Dose = float.NaN,
                Cost = 7,
                Smokes = false,
                Count = 2,
            },
        ];

        Table table = Read(await Write(patients, new ParquetOptions { CompressionMethod = compression, RowGroupSize = 2 }));

        Assert.Equal(["9007199254740993", "9007199254740992", "3"], table.Texts("Id"));
        Assert.Equal(["0.1", "", ""], table.Texts("Dose"));
        Assert.Equal(["-12.35", "", "7"], table.Texts("Cost"));
        Assert.Equal(["TRUE", "", "FALSE"], table.Texts("Smokes"));
        Assert.Equal(["Zürich", "", ""], table.Texts("Site"));
        Assert.Equal(["", "1969-12-31 23:00:00", ""], table.Texts("Seen"));
        Assert.Equal(["4294967295", "0", "2"], table.Texts("Count"));
        Assert.Equal(key.ToString(), table.Texts("Key")[0]);
        Mentions(table.Find("Visits").Fault.Message, "'Visits' holds lists");
    }

    [Fact]
    public void Whole_numbers_whose_differences_need_33_bits_are_read() =>
        Assert.Equal(
            Enumerable.Range(0, 40).Select(row => row % 3 == 0 ? 2e9 - row : row - 2e9),
            Read(Bytes("wide-deltas.parquet")).Find("whole").Numbers
        );

    [Fact]
    public async Task Too_many_rows_are_refused_before_any_is_unpacked()
    {
        var field = new DataField<bool>("x");
        using var file = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(field), file))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<bool>(field, new bool[FileLimits.Rows + 1].AsMemory());
        }

        Refuses(() => Read(file.ToArray()), "more than 20,000,000 rows");
    }

    [Fact]
    public void A_long_text_repeated_past_the_limit_is_refused() =>
        Refuses(() => Read(Bytes("repeated-text.parquet")), "unpacks to more than 2000 MB");

    [Fact]
    public void A_footer_that_runs_off_its_end_is_refused()
    {
        byte[] bytes = Bytes("trial.parquet");
        int footerStart = bytes.Length - 8 - BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(^8));

        // After the mark of its first field comes a number that never ends.
        bytes.AsSpan((footerStart + 1)..^8).Fill(0xFF);

        Refuses(() => Read(bytes), "Parquet file is damaged or incomplete");
    }

    [Fact]
    public void A_footer_of_lists_within_lists_does_not_overflow_the_stack()
    {
        byte[] footer = [0xF9, .. Enumerable.Repeat<byte>(0x19, 2_000_000)];

        Refuses(() => Read([.. "PAR1\u0015"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8]), "damaged");
    }

    [Fact]
    public void An_encoding_is_refused_by_name() =>
        Refuses(() => Read(Bytes("trial.parquet"), new() { Encoding = "latin1" }), "--encoding");

    private static async Task<byte[]> Write(Patient[] patients, ParquetOptions options)
    {
        using var file = new MemoryStream();
        await ParquetSerializer.SerializeAsync(patients, file, options);
        return file.ToArray();
    }

    public sealed class Patient
    {
        public long Id { get; set; }

        public List<int> Visits { get; set; }

        public float? Dose { get; set; }

        public decimal? Cost { get; set; }

        public bool? Smokes { get; set; }

        public string Site { get; set; }

        public DateTime? Seen { get; set; }

        public uint Count { get; set; }

        public Guid Key { get; set; }
    }
}
