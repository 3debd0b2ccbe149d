using Dtr.Core;
using Dtr.IO;
using Dtr.Reports;

namespace Dtr.Facade;

/// <summary>How some data were read: each column's kind, missing values, range or levels, label, and anything suspect.</summary>
public sealed class DataReport : Report
{
    private readonly Table table;
    private readonly List<ColumnSummary> columns;

    internal DataReport(Table table)
    {
        this.table = table;
        columns = [.. table.Columns.Select(column => ColumnSummary.Of(column, column.KindInFormula(), table.DescribeRow))];
    }

    /// <summary>The notes on the file, and then those on each column.</summary>
    public override ValueList<Note> Notes => [.. table.Notes, .. columns.SelectMany(column => column.Notes)];

    /// <inheritdoc />
    public override string ToText() => TextReport.Of(table, columns);

    /// <inheritdoc />
    public override string ToJson() => DataJson.Of(table, columns);

    /// <inheritdoc />
    public override string ToHtml() => HtmlReport.Of(table, columns, Notes);
}
