using System.Text;
using FsCheck;
using FsCheck.Xunit;

namespace Dtr.Tests;

public class DamagedTextTests
{
    private static readonly string[] Files =
    [
        .. FileFormTests.Forms.Select(form => (string)form[1]),
        "id,seen,at,stay,x\nP1,31/01/2024,2024-01-31T10:00:00+02:00,1.02:03:04,-99\n"
            + "P1,1 Feb 24,2024-02-01 9:05 PM,PT3H,.a\n\nNotes\nP3,,,,5\n",
        "a,b\nAge?,Site?\n\"{\"\"ImportId\"\":1}\",{}\n1,\"3,233\"\n2,806\n",
    ];

    private static readonly byte[][] Pieces =
    [
        .. ",|;|\t|\"|\r|\n|\n\n| |.|-|:|/|e|1|99999999999|a|\0|Total|NA|\uFEFF|ü".Split('|').Select(Encoding.UTF8.GetBytes),
        [0xFF],
        [0xC3],
    ];

    [Property(Replay = "(1,3)", MaxTest = 2000)]
    public void Any_damage_gives_a_whole_table_or_a_problem(DoNotSize<int> seed)
    {
        byte[] damaged = Damage(new Random(seed.Item));

        // A crash surfaces from the task, and a hang as its timeout.
        Assert.True(Task.Run(() => Results.Catch(() => ReadAndDescribe(damaged))).Wait(TimeSpan.FromMinutes(1)), "It hangs.");
    }

    [Fact]
    public void The_damage_leaves_some_files_readable_and_some_not() =>
        Assert.InRange(
            Enumerable.Range(0, 300).Count(seed => Results.Catch(() => Read(Damage(new Random(seed)))) is Success<Table>),
            30,
            270
        );

    private static Table ReadAndDescribe(byte[] bytes)
    {
        Table table = Read(bytes);
        Assert.All(table.Columns, column =>
        {
            Assert.Equal(table.RowCount, column.Length);
            Assert.InRange(ColumnSummary.Of(column, column.KindInFormula(), table.DescribeRow).Missing, 0, table.RowCount);
        });
        return table;
    }

    private static byte[] Damage(Random random)
    {
        Encoding encoding = random.Next(8) == 0 ? Encoding.Unicode : Encoding.UTF8;
        List<byte> bytes = [.. encoding.GetBytes(Files[random.Next(Files.Length)])];
        for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            int place = random.Next(bytes.Count);
            int length = random.Next(Math.Min(random.Next(2) == 0 ? 2 : 60, bytes.Count - place) + 1);
            List<byte> cut = bytes.GetRange(place, length);
            bytes.RemoveRange(place, length);
            bytes.InsertRange(place, random.Next(5) == 0 ? [.. cut, .. cut] : Pieces[random.Next(Pieces.Length)]);
        }

        return [.. bytes];
    }
}
