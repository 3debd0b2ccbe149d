using System.Collections;
using System.Data;
using System.Globalization;
using System.Reflection;
using Dtr.Core;

namespace Dtr.IO;

/// <summary>Makes a table from an application's records or query results, whose types decide the columns' kinds.</summary>
internal static class ObjectTable
{
    /// <summary>A column for each public property and field; or, where the records are dictionaries, for each key.</summary>
    public static Table From<T>(IEnumerable<T> records)
    {
        List<object> items =
        [
            .. records.Select((record, row) => (object?)record ?? throw ProblemException.Data($"Record {row + 1} is null.")),
        ];
        if (items.Count > 0 && items.TrueForAll(item => item is IDictionary or IEnumerable<KeyValuePair<string, object?>>))
        {
            return FromDictionaries(items);
        }

        Type type = typeof(T) == typeof(object) && items.Count > 0 ? items[0].GetType() : typeof(T);
        if (items.FindIndex(item => !type.IsInstanceOfType(item)) is >= 0 and int odd)
        {
            throw ProblemException.Data($"Record {odd + 1} is a {items[odd].GetType().Name}, but the first is a {type.Name}.");
        }

        List<Column> columns = [.. Members(type).Select(member => ColumnOf(member.Name, items, member.Read))];
        return columns.Count > 0 && type != typeof(string)
            ? Join(columns, items.Count)
            : throw ProblemException.Data(
                $"{type.Name} has no public properties or fields to use as columns. Pass a record for each patient."
            );
    }

    /// <summary>Reads the current result to its end, and leaves the reader open.</summary>
    public static Table From(IDataReader reader)
    {
        ObjectColumn[] columns =
        [
            .. Enumerable.Range(0, reader.FieldCount).Select(index => new ObjectColumn(reader.GetName(index) ?? "")),
        ];
        int rows = 0;
        for (; reader.Read(); rows++)
        {
            for (int index = 0; index < columns.Length; index++)
            {
                columns[index].Add(reader.GetValue(index));
            }
        }

        return Join(columns.Select(column => column.Finish()), rows);
    }

    private static Table Join(IEnumerable<Column> columns, int rows) =>
        RepeatedPatients.Warn(TimeColumn.Find(new Table([.. columns], rows)));

    private static IEnumerable<(string Name, Func<object, object?> Read)> Members(Type type)
    {
        Type[] owners = type.IsInterface ? [type, .. type.GetInterfaces()] : [type];
        foreach (
            PropertyInfo property in owners.SelectMany(owner => owner.GetProperties(BindingFlags.Public | BindingFlags.Instance))
        )
        {
            if (
                property.GetMethod is { IsPublic: true }
                && property.GetIndexParameters().Length == 0
                && !property.PropertyType.IsByRefLike
            )
            {
                yield return (property.Name, property.GetValue);
            }
        }

        foreach (FieldInfo field in type.GetFields(BindingFlags.Public | BindingFlags.Instance))
        {
            yield return (field.Name, field.GetValue);
        }
    }

    private static Column ColumnOf<T>(string name, List<T> items, Func<T, object?> read)
    {
        var column = new ObjectColumn(name);
        try
        {
            items.ForEach(item => column.Add(read(item)));
            return column.Finish();
        }
        catch (TargetInvocationException exception)
        {
            // A computed property that fails matters only if the model uses it.
            string reason = $"cannot be read in row {column.Length + 1}: {exception.InnerException?.Message}";
            return Column.OfNumbers(name, items.Select(_ => double.NaN)) with { Fault = Column.FaultIn(name, reason) };
        }
    }

    private static Table FromDictionaries(List<object> items)
    {
        List<Dictionary<string, object?>> rows = items.ConvertAll(item => Entries(item).ToDictionary());
        IEnumerable<string> names = items.SelectMany(Entries).Select(entry => entry.Key).Distinct();
        return Join(names.Select(name => ColumnOf(name, rows, row => row.GetValueOrDefault(name))), rows.Count);
    }

    private static IEnumerable<KeyValuePair<string, object?>> Entries(object item) =>
        item is IDictionary dictionary
            ? dictionary
                .Keys.Cast<object>()
                .Select(key => KeyValuePair.Create(Convert.ToString(key, CultureInfo.InvariantCulture) ?? "", dictionary[key]))
            : (IEnumerable<KeyValuePair<string, object?>>)item;
}
