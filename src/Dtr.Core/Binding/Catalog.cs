namespace Dtr.Core;

/// <summary>Resolves names to a table's columns or a model's parameters, and records the columns that are used.</summary>
internal sealed class Catalog(Table table, ValueList<Parameter> parameters, ICollection<Note> notes) : IScope
{
    private readonly Dictionary<string, (Column Column, ColumnKind Kind)> used = [];
    private readonly Dictionary<string, ValueList<Cell>> options = [];

    public IEnumerable<string> Names => Columns.Concat(parameters.Select(parameter => parameter.Name));

    public IEnumerable<string> Columns => table.Columns.Select(column => column.Name);

    public Table Table => table;

    /// <summary>The columns used so far, with each treatment's labels made uniform.</summary>
    public Table Used => table with { Columns = [.. used.Values.Select(entry => entry.Column)] };

    public TableReader Reader => new(Used, parameters);

    /// <summary>The columns used so far, each with the type that the model gives it.</summary>
    public IEnumerable<(Column Column, ColumnKind Kind)> Uses => used.Values;

    public Expression? Resolve(string name, bool asLabels)
    {
        if (parameters.Any(parameter => parameter.Name == name))
        {
            if (!Has(name))
            {
                return new Constant(name);
            }

            notes.Add(Note.Warning($"'{name}' is both a column and a parameter. The column is used."));
        }

        if (Find(name) is not { } column)
        {
            return null;
        }

        if (!used.TryGetValue(column.Name, out (Column Column, ColumnKind Kind) entry))
        {
            entry = used[column.Name] = (column, asLabels ? column.Kind : column.KindInFormula());
        }

        return new ColumnValue(column.Name, entry.Kind) { Time = entry.Column.TimeAs(entry.Kind) };
    }

    public string Label(string column, string typed)
    {
        if (
            options.TryGetValue(column, out ValueList<Cell>? known)
            && TreatmentLabels.Match(known, Cell.Of(typed), ColumnKind.Text) is >= 0 and int found
        )
        {
            return known[found].Label(ColumnKind.Text);
        }

        if (
            used.TryGetValue(column, out (Column Column, ColumnKind Kind) entry)
            && entry.Column.Kind == ColumnKind.Text
            && Array.IndexOf(entry.Column.Texts, typed) < 0
        )
        {
            string suggestion = Spelling.Suggest(typed, entry.Column.Texts.OfType<string>().Distinct().Take(Limits.Levels));
            notes.Add(Note.Warning($"'{column}' is compared with '{typed}', which no patient has.{suggestion}"));
        }

        return typed;
    }

    public bool Has(string exactName) => table.Columns.Any(column => column.Name == exactName);

    /// <summary>An expression that is just a column's name needs no backticks, whatever is in it.</summary>
    public string Spelt(string text) => Has(text.Trim()) ? Deparser.Name(text.Trim()) : text;

    public Column? Find(string name)
    {
        if (table.Find(name) is not { } column)
        {
            return null;
        }

        if (column.Name != name)
        {
            notes.Add(Note.Info($"'{name}' is taken to be the column '{column.Name}'."));
        }

        foreach (Note note in column.Notes)
        {
            notes.Add(note);
        }

        return column.Fault is { } fault ? throw new ProblemException(fault) : column;
    }

    public void SetTreatment(Column uniform, ValueList<Cell> itsOptions)
    {
        used[uniform.Name] = (uniform with { ValueLabels = table.Find(uniform.Name)!.ValueLabels }, uniform.Kind);
        options[uniform.Name] = itsOptions;
    }
}
