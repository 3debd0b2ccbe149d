namespace Dtr.FSharp

open Dtr.Core

/// Converts between F#'s option and Core's Maybe, in which results hold a figure that may not apply.
[<RequireQualifiedAccess>]
module Option =
    /// The value as an option.
    let ofMaybe (maybe: Maybe<'T>) : 'T option =
        if maybe.HasValue then Some maybe.Value else None

    /// The option as a Maybe.
    let toMaybe (option: 'T option) : Maybe<'T> =
        match option with
        | Some value -> Maybe.Some value
        | None -> Maybe.None()

/// Converts what Core's own functions return.
[<RequireQualifiedAccess>]
module Result =
    /// Core's result as F#'s.
    let ofCore (result: Dtr.Core.Result<'T>) : Result<'T, Problem> = result.Match(Ok, Error)

/// Makes the lists that Core's records hold. Each is a sequence, so the Seq module reads it.
[<RequireQualifiedAccess>]
module ValueList =
    /// The items, in order.
    let ofSeq (items: 'T seq) : ValueList<'T> = ValueList.ToValueList items

/// Reads the parts of an estimate that may not apply.
[<RequireQualifiedAccess>]
module Estimate =
    /// The standard error.
    let standardError (estimate: Estimate) : float option = Option.ofMaybe estimate.StandardError

    /// The lower and upper limits of the confidence interval.
    let interval (estimate: Estimate) : (float * float) option =
        Option.ofMaybe estimate.Interval |> Option.map (fun limits -> limits.Lower, limits.Upper)

    /// The p-value.
    let pValue (estimate: Estimate) : float option = Option.ofMaybe estimate.PValue
