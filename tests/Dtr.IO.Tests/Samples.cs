using System.Text;

namespace Dtr.Tests;

internal static class Samples
{
    public static Table Read(string text, DataFileOptions options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static Table Read(byte[] bytes, DataFileOptions options = null) =>
        DataFile.Read(new MemoryStream(bytes), "trial.csv", options);

    /// <summary>A file whose column x has these cells, which are given between bars.</summary>
    public static string OneColumn(string cells) => "n;x\n" + string.Concat(cells.Split('|').Select(cell => $"1;{cell}\n"));

    public static Table TableOf(params Column[] columns) => Table.Create(columns).Unwrap();

    public static string[] Texts(this Table table, string name) =>
        [.. Enumerable.Range(0, table.RowCount).Select(table.Find(name).TextAt)];

    public static string[] Names(this Table table) => [.. table.Columns.Select(column => column.Name)];

    public static Problem Refuses(Action work, params string[] phrases)
    {
        var problem = Assert.Throws<ProblemException>(work).Problem;
        Mentions(problem.Message, phrases);
        return problem;
    }

    public static void Mentions(string message, params string[] phrases) =>
        Assert.All(phrases, phrase =>
            Assert.True(message.Contains(phrase, StringComparison.Ordinal), $"No \"{phrase}\" in: {message}")
        );
}
