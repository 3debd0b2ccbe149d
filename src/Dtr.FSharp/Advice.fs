namespace Dtr.FSharp

open Dtr.Core

/// The option that a regime recommends.
[<RequireQualifiedAccess>]
type RecommendedOption =
    {
        /// The decision, counted from 1.
        Stage: int
        /// Its treatment column.
        Treatment: string
        /// The best feasible option.
        Option: string
        /// How much better it is than the next best; None when no other is feasible.
        Advantage: Advantage option
        /// The columns in which this history lies outside the data that the rule was learnt from.
        OutsideRange: string list
        /// The feasible options that few similar patients received, so that the comparison rests on the model alone.
        FewSimilar: string list
    }

/// What a regime says of one patient.
[<RequireQualifiedAccess>]
type Advice =
    /// Give this option.
    | Treat of RecommendedOption
    /// The patient faces no decision: they are not eligible, or every treatment has been given.
    | NoDecision of reason: string
    /// The history does not allow a recommendation at this stage: something is missing, or was never seen.
    | Undetermined of stage: int * reason: string

/// Converts Core's recommendations.
[<RequireQualifiedAccess>]
module Advice =
    /// The recommendation as a union.
    let ofRecommendation (recommendation: Recommendation) : Advice =
        match recommendation with
        | :? Treat as treat ->
            Advice.Treat
                {
                    Stage = treat.Stage
                    Treatment = treat.Treatment
                    Option = treat.Option
                    Advantage = Option.ofMaybe treat.Advantage
                    OutsideRange = List.ofSeq treat.OutsideRange
                    FewSimilar = List.ofSeq treat.FewSimilar
                }
        | :? NoDecision as nothing -> Advice.NoDecision nothing.Reason
        | :? Undetermined as unknown -> Advice.Undetermined(unknown.Stage, unknown.Reason)
        | other -> invalidArg (nameof recommendation) $"Dtr.FSharp has no case for {other}. Use the same version of every Dtr package."
