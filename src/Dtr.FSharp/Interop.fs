/// Bridges from C#'s ways to F#'s.
module internal Dtr.FSharp.Interop

open System.Reflection
open System.Runtime.ExceptionServices
open System.Threading
open Dtr.Facade
open FSharp.Quotations

/// Input that cannot be used becomes an Error. Mistakes in the calling code stay exceptions.
let attempt work =
    try
        Ok(work ())
    with :? DtrException as failure ->
        Error failure.Problem

/// Runs work on a thread of its own with the workflow's token, and returns to the caller's context once it has stopped.
let inBackground (work: CancellationToken -> 'T) =
    async {
        let! token = Async.CancellationToken
        let context = SynchronizationContext.Current
        do! Async.SwitchToNewThread()

        // Held until the next step has looked at the token, so that cancelled work ends as cancelled and not as failed.
        let! outcome = Async.Catch(async { return attempt (fun () -> work token) })
        do! Async.SwitchToContext context

        match outcome with
        | Choice1Of2 result -> return result
        | Choice2Of2 fault ->
            ExceptionDispatchInfo.Throw fault
            return raise fault
    }

let private memberwiseClone =
    typeof<obj>.GetMethod("MemberwiseClone", BindingFlags.Instance ||| BindingFlags.NonPublic) |> nonNull

/// A copy of a C# record with one property changed. F#'s `with` takes only its own records.
let change (property: Expr<'Record -> 'Value>) (value: 'Value) (record: 'Record) =
    match property with
    | Patterns.Lambda(_, Patterns.PropertyGet(_, target, [])) ->
        let copy = memberwiseClone.Invoke(record, null)
        target.SetValue(copy, value)
        unbox<'Record> copy
    | _ -> invalidArg (nameof property) $"{property} is not a property."
