namespace Dtr.FSharp

open System
open Dtr.Core
open Dtr.Facade
open Dtr.FSharp.Interop

/// Makes tables, with a row for each patient.
[<RequireQualifiedAccess>]
module Table =
    /// A column for each field of a record, named or anonymous. None and ValueNone are missing values, and a union's cases are labels.
    let ofRecords (records: 'Record seq) : Result<Table, Problem> =
        attempt (fun () -> PatientData.FromRecords records)

    /// Joins columns of one length, such as those of Column.OfNumbers.
    let ofColumns (columns: Column seq) : Result<Table, Problem> = Table.Create columns |> Result.ofCore

    /// Reads a CSV, TSV, .xlsx, Stata, SPSS, SAS, Parquet or gzip file.
    let load (path: string) : Result<Table, Problem> =
        attempt (fun () -> PatientData.Load path)

    /// Reads a file, given what cannot be worked out from it.
    let loadWith (options: DataFileOptions) (path: string) : Result<Table, Problem> =
        attempt (fun () -> PatientData.Load(path, options))

    /// Reads a file of patients to advise. Each column is typed as it was in the regime's fit, so site 01 stays a label.
    let loadFor (regime: Regime) (options: DataFileOptions) (path: string) : Result<Table, Problem> =
        attempt (fun () -> PatientData.Load(path, options, regime))

    /// Writes UTF-8 CSV with every digit, whole or not at all.
    let saveCsv (path: string) (patients: Table) : Result<unit, Problem> =
        attempt (fun () -> patients.SaveCsv path)

/// Builds what is known of one patient. Whatever is not set is missing.
[<RequireQualifiedAccess>]
module History =
    /// A history with nothing in it.
    let empty: History = History.Empty

    /// Sets a number.
    let withNumber (name: string) (value: float) (history: History) : History = history.With(name, value)

    /// Sets a label, such as an option that was given.
    let withLabel (name: string) (value: string) (history: History) : History = history.With(name, value)

    /// Sets a logical.
    let withLogical (name: string) (value: bool) (history: History) : History = history.With(name, value)

    /// Sets a date.
    let withDate (name: string) (value: DateOnly) (history: History) : History = history.With(name, value)
