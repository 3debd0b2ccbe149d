using System.Text;
using static Dtr.Tests.FormatSamples;

namespace Dtr.Tests;

public class GzipTests
{
    [Fact]
    public void What_is_inside_is_read_as_any_text_file_is()
    {
        byte[] text = [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes("id;größe\n007;1,5\n008;-99\n")];

        Table table = Read(Gzip(text), new() { MissingTokens = Maybe.Some<ValueList<string>>(["-99"]) });

        Assert.Equal(["007", "008"], table.Texts("id"));
        Assert.Equal(["1.5", ""], table.Texts("größe"));
    }

    [Fact]
    public void Members_are_joined() => Assert.Equal(["2", "4"], Read([.. Pack("x,y\n1,2\n"), .. Pack("3,4\n")]).Texts("y"));

    [Fact]
    public void A_lost_trailer_a_wrong_checksum_and_a_damaged_second_member_are_refused()
    {
        byte[] whole = Pack("x,y\n1,2\n3,4\n");
        byte[] altered = [.. whole];
        altered[^6] ^= 1;

        Assert.All<byte[]>([whole[..^8], whole[..^1], altered, [.. whole, 0, .. whole[1..]]], bytes =>
            Refuses(() => Read(bytes), "gzip file is damaged or incomplete")
        );
    }

    [Fact]
    public void A_bomb_is_refused_without_being_kept()
    {
        byte[] member = Gzip(new byte[16 * FileLimits.Megabyte]);
        byte[] bomb = [.. Enumerable.Repeat(member, 200).SelectMany(bytes => bytes)];
        long before = GC.GetAllocatedBytesForCurrentThread();

        Refuses(() => Read(bomb), "unpacks to more than 2000 MB");

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 * FileLimits.Megabyte);
    }

    [Fact]
    public void Other_things_inside_are_named()
    {
        Refuses(() => Read(Pack("X\n\0\0\0\u0003")), ".rds");
        Refuses(() => Read(Pack("a.csv".PadRight(257, '\0') + "ustar  \0")), "tar archive");
        Refuses(() => Read(Gzip(Pack("x,y\n1,2\n"))), "twice");
    }

    private static byte[] Pack(string text) => Gzip(Encoding.UTF8.GetBytes(text));
}
