using Dtr.Core;

namespace Dtr.Reports;

/// <summary>How the data were read: as a page of its own, or as a section of a fit's.</summary>
internal static class DataPage
{
    public static HtmlPage Of(Table table, IReadOnlyList<ColumnSummary> columns, IEnumerable<Note> notes)
    {
        var page = new HtmlPage(ColumnTables.Title(table.Source), [ColumnTables.Size(table)]);
        page.Notes(notes);
        page.Section("Columns");
        page.Table(ColumnTables.Of(columns));
        return page;
    }

    public static void WriteUsed(HtmlPage page, IReadOnlyList<ColumnSummary> columns, IEnumerable<Note> alreadyShown)
    {
        page.Section("The data as read", "Data");
        page.Key("The columns that the model uses, over every row of the data. Check that each has the kind and the values you expect.");
        page.Table(ColumnTables.Of(columns));
        page.Notes(columns.SelectMany(column => column.Notes).Except(alreadyShown));
    }
}
