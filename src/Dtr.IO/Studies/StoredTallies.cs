using Dtr.Core;

namespace Dtr.IO;

/// <summary>One cell's tallies inside a shard file: their exact bits, little-endian, in base 64.</summary>
internal static class StoredTallies
{
    public static string Write(TallyTree tree)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (TallyNode node in tree.Nodes)
        {
            writer.Write(node.First);
            writer.Write(node.Blocks);
            writer.Write(node.Tally.Coefficients.Length / node.Tally.Methods.Length);
            Write(writer, node.Tally);
        }

        return Convert.ToBase64String(bytes.ToArray());
    }

    /// <summary>Adds the stored nodes to a tree. They must lie within <paramref name="part"/>.</summary>
    public static void Read(string text, int methods, BlockRange part, TallyTree tree)
    {
        using var bytes = new MemoryStream(Convert.FromBase64String(text));
        using var reader = new BinaryReader(bytes);
        while (bytes.Position < bytes.Length)
        {
            (int first, int blocks, int coefficients) = (reader.ReadInt32(), reader.ReadInt32(), ReadCount(reader));
            bool fits = int.IsPow2(blocks) && first % blocks == 0 && first >= part.First && (long)first + blocks <= part.End;
            if (!fits || !tree.TryAdd(new TallyNode(first, blocks, ReadTally(reader, methods, coefficients))))
            {
                throw new InvalidDataException("its replicates are not those of its shard");
            }
        }
    }

    private static void Write(BinaryWriter writer, Tally tally)
    {
        Write(writer, tally.OptimalValue);
        Array.ForEach(tally.Outcomes, writer.Write);
        foreach (MethodTally method in tally.Methods)
        {
            Write(writer, method.Values);
            Write(writer, method.Differences);
            writer.Write(method.FailedResamples);
            writer.Write(method.FirstFailed);
        }

        foreach (CoefficientTally coefficient in tally.Coefficients)
        {
            Write(writer, coefficient.Estimates);
            Write(writer, coefficient.SquaredErrors);
            Write(writer, coefficient.StandardErrors);
            Write(writer, coefficient.Widths);
            writer.Write(coefficient.Covered);
            writer.Write(coefficient.Rejected);
            writer.Write(coefficient.Kept?.Length ?? 0);
            Array.ForEach(coefficient.Kept ?? [], writer.Write);
        }
    }

    private static Tally ReadTally(BinaryReader reader, int methods, int coefficients)
    {
        var tally = new Tally(methods, coefficients) { OptimalValue = ReadMoments(reader) };
        for (int i = 0; i < tally.Outcomes.Length; i++)
        {
            tally.Outcomes[i] = reader.ReadInt64();
        }

        for (int i = 0; i < methods; i++)
        {
            tally.Methods[i] = new MethodTally
            {
                Values = ReadPaired(reader),
                Differences = ReadPaired(reader),
                FailedResamples = reader.ReadInt64(),
                FirstFailed = reader.ReadInt32(),
            };
        }

        for (int i = 0; i < tally.Coefficients.Length; i++)
        {
            tally.Coefficients[i] = new CoefficientTally
            {
                Estimates = ReadMoments(reader),
                SquaredErrors = ReadPaired(reader),
                StandardErrors = ReadMoments(reader),
                Widths = ReadMoments(reader),
                Covered = reader.ReadInt64(),
                Rejected = reader.ReadInt64(),
                Kept = ReadCount(reader) is > 0 and var kept
                    ? [.. Enumerable.Range(0, kept).Select(_ => reader.ReadDouble())]
                    : null,
            };
        }

        return tally;
    }

    private static void Write(BinaryWriter writer, Moments moments) =>
        Array.ForEach([moments.Count, moments.Mean, moments.Squares, moments.Cubes, moments.Fourths], writer.Write);

    private static void Write(BinaryWriter writer, PairedMoments pairs) =>
        Array.ForEach([pairs.Count, pairs.MeanX, pairs.MeanY, pairs.SquaresX, pairs.SquaresY, pairs.Products], writer.Write);

    private static Moments ReadMoments(BinaryReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

    private static PairedMoments ReadPaired(BinaryReader reader) =>
        new(
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );

    /// <summary>A number of things that take eight bytes or more each, and so cannot be more than the bytes allow.</summary>
    private static int ReadCount(BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and var count && count <= reader.BaseStream.Length / sizeof(double)
            ? count
            : throw new InvalidDataException("a count is out of range");
}
