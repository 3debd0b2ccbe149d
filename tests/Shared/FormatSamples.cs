using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Dtr.Tests;

/// <summary>One simulated trial in every format, from tests/data/formats.</summary>
internal static class FormatSamples
{
    public static TheoryData<string> All { get; } =
    [
        "stata-8.dta",
        "stata-12.dta",
        "stata-13.dta",
        "stata-14.dta",
        "plain.sav",
        "packed.sav",
        "zipped.zsav",
        "trial.sas7bdat",
        "version-5.xpt",
        "version-8.xpt",
        "trial.parquet",
        "version-2.parquet",
        "trial.csv.gz",
        "stata-14.dta.gz",
    ];

    /// <summary>Skips the test if the file needs ReadStat and that is absent, except in CI.</summary>
    public static string PathOf(string name)
    {
        bool needsReadStat = Path.GetExtension(name) is not (".csv" or ".parquet" or ".toml");
        bool isThere =
            NativeLibrary.TryLoad("libreadstat.so.1", out _) || Environment.GetEnvironmentVariable("DTR_READSTAT") is not null;
        Skip.If(needsReadStat && !isThere && Environment.GetEnvironmentVariable("CI") != "true", "ReadStat is not installed.");
        return Repository.File($"tests/data/formats/{name}");
    }

    public static byte[] Bytes(string name) =>
        name.EndsWith(".gz", StringComparison.Ordinal) ? Gzip(Bytes(name[..^3])) : File.ReadAllBytes(PathOf(name));

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var writer = new GZipStream(packed, CompressionLevel.Optimal))
        {
            writer.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>A copy with every occurrence of some bytes, given as Latin-1 text, overwritten by as many others.</summary>
    public static byte[] With(this byte[] bytes, string old, string replacement)
    {
        string text = System.Text.Encoding.Latin1.GetString(bytes);
        Assert.Equal(old.Length, replacement.Length);
        Assert.Contains(old, text, StringComparison.Ordinal);
        return System.Text.Encoding.Latin1.GetBytes(text.Replace(old, replacement, StringComparison.Ordinal));
    }
}
