module Dtr.FSharp.Tests.AsyncTests

open System
open System.Threading
open System.Threading.Tasks
open Dtr.Core
open Dtr.FSharp
open Dtr.FSharp.Tests.Samples
open Dtr.Gpu
open Xunit

let private bootstrap resamples =
    FitOptions(Intervals = IntervalOptions(Kind = IntervalKind.Bootstrap, Resamples = resamples))

/// Starts work that would run for long, and cancels it at its first report of progress.
let private cancelMidway (start: Execution -> Async<'T>) =
    task {
        use source = new CancellationTokenSource()
        let furthest = ref 0.0

        let cancel share =
            furthest.Value <- max furthest.Value share
            source.Cancel()

        let running =
            Async.StartAsTask(start (Execution.standard |> Execution.withProgress cancel), cancellationToken = source.Token)

        let! _ = Task.WhenAny running
        Assert.Equal(TaskStatus.Canceled, running.Status)
        Assert.InRange(furthest.Value, 0.0, 0.5)
    }

[<Fact>]
let ``Cancelling stops a bootstrap`` () =
    cancelMidway (fun execution -> table |> Estimation.fitAsync execution (bootstrap 100_000) model)

[<Fact>]
let ``Cancelling stops a study`` () =
    cancelMidway (fun execution ->
        Scenario.load "one-decision" |> orFail |> Simulation.runAsync execution (StudyOptions(Replicates = 1_000_000)))

[<Fact>]
let ``The engine's options are passed on`` () =
    let execution =
        Execution.standard
        |> Execution.withEngine (EngineOptions(Threads = Maybe.Some 0))
        |> Execution.withProgress ignore

    let result = table |> Estimation.fitAsync execution (bootstrap 100) model |> Async.RunSynchronously

    Assert.Equal(ProblemKind.Usage, (problemOf result).Kind)

[<Fact>]
let ``A mistake in the calling code stays an exception`` () =
    let work = Estimation.fitAsync Execution.standard aLearning model null

    Assert.Throws<ArgumentNullException>(fun () -> work |> Async.RunSynchronously |> ignore) |> ignore

/// Stands for a window's thread: it is the current context while it runs what was posted to it.
type private Window() =
    inherit SynchronizationContext()

    override this.Post(callback, state) =
        Thread(fun () ->
            SynchronizationContext.SetSynchronizationContext this
            callback.Invoke state)
            .Start()

[<Fact>]
let ``The work leaves the caller's context, and the workflow returns to it`` () =
    let window = Window()
    let duringWork = ref (window :> SynchronizationContext)

    let execution =
        Execution.standard |> Execution.withProgress (fun _ -> duringWork.Value <- SynchronizationContext.Current)

    let afterwards =
        async {
            do! Async.SwitchToContext window
            let! _ = table |> Estimation.fitAsync execution (bootstrap 100) model
            return SynchronizationContext.Current
        }
        |> Async.RunSynchronously

    Assert.Null duringWork.Value
    Assert.Same(window, afterwards)
