using System.Data;
using Dtr.Core;
using Dtr.IO;

namespace Dtr.Facade;

/// <summary>Makes a <see cref="Table"/>, with a row for each patient, from wherever the data are.</summary>
public static class PatientData
{
    /// <summary>Reads a CSV, TSV, .xlsx, Stata, SPSS, SAS, Parquet or gzip file, told apart by content.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">What cannot be worked out from the file.</param>
    /// <param name="regime">A regime that the patients are for. Its columns are typed as in its fit, so site 01 stays a label.</param>
    /// <exception cref="DtrDataException">The file cannot be read, or can be read in two ways.</exception>
    /// <exception cref="DtrEnvironmentException">It is a Stata, SPSS or SAS file, and ReadStat is not installed.</exception>
    public static Table Load(string path, DataFileOptions? options = null, Regime? regime = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Boundary.Run(() =>
            DataFile.Read(path, options, regime?.Definition.Inputs) with
            {
                Source = Path.GetFileName(path),
            }
        );
    }

    /// <summary>Reads the rest of a stream as <see cref="Load"/> reads a file, and leaves it open.</summary>
    /// <param name="stream">The bytes of a data file.</param>
    /// <param name="options">What cannot be worked out from the bytes.</param>
    /// <param name="regime">A regime that the patients are for, as in <see cref="Load"/>.</param>
    /// <param name="name">What messages and reports call the data.</param>
    /// <exception cref="DtrDataException">The bytes cannot be read, or can be read in two ways.</exception>
    public static Table Read(Stream stream, DataFileOptions? options = null, Regime? regime = null, string name = "data")
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        return Boundary.Run(() => DataFile.Read(stream, name, options, regime?.Definition.Inputs));
    }

    /// <summary>Joins columns, such as those of <see cref="Column.OfNumbers"/>.</summary>
    /// <exception cref="DtrDataException">They differ in length.</exception>
    public static Table FromColumns(params IEnumerable<Column> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return Table.Create(columns).OrThrow();
    }

    /// <summary>Makes a column of each public property of <typeparamref name="T"/>. A null is a missing value.</summary>
    /// <exception cref="DtrDataException">The records cannot be read as columns.</exception>
    public static Table FromRecords<T>(IEnumerable<T> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return Boundary.Run(() => ObjectTable.From(records));
    }

    /// <summary>Reads the rest of a query's result, and leaves the reader open. A <see cref="DBNull"/> is a missing value.</summary>
    /// <exception cref="DtrDataException">The fields cannot be read as columns.</exception>
    public static Table FromReader(IDataReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return Boundary.Run(() => ObjectTable.From(reader));
    }

    /// <summary>Shows how each column was read, and anything suspect in it, as <c>dtr describe</c> does.</summary>
    public static DataReport Describe(this Table patients)
    {
        ArgumentNullException.ThrowIfNull(patients);
        return new DataReport(patients);
    }

    /// <summary>Writes a table as UTF-8 CSV with every digit, whole or not at all.</summary>
    /// <exception cref="DtrEnvironmentException">The file cannot be written.</exception>
    public static void SaveCsv(this Table patients, string path)
    {
        ArgumentNullException.ThrowIfNull(patients);
        ArgumentNullException.ThrowIfNull(path);
        Boundary.Run(() => OutputFile.WriteText(path, writer => CsvWriter.Write(patients, writer)));
    }
}
