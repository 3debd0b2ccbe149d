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
        /// How much better it is than the next best; None when no other is feasible, and for a searched rule.
        Advantage: Advantage option
        /// The columns in which this history lies outside the data that the rule was learnt from.
        OutsideRange: string list
        /// The feasible options that few similar patients received, so that the comparison rests on the model alone.
        FewSimilar: string list
        /// Whether no other option is feasible.
        IsOnlyOption: bool
    }

/// The dose that a regime recommends.
[<RequireQualifiedAccess>]
type RecommendedDose =
    {
        /// The decision, counted from 1.
        Stage: int
        /// Its treatment column.
        Treatment: string
        /// The best dose within the patient's range.
        Dose: float
        /// A confidence interval for it; None where the regime has no standard errors.
        Interval: Interval option
        /// The columns in which this history lies outside the data that the rule was learnt from.
        OutsideRange: string list
        /// Whether few similar patients received a dose near it, so that it rests on the model alone.
        FewSimilar: bool
        /// Whether it is an end of the range, beyond which the curve may go on improving.
        IsAtEnd: bool
        /// Whether the patient's curve has no peak, so that this is only the better of the two ends.
        BendsWrongWay: bool
    }

/// What a regime says of one patient.
[<RequireQualifiedAccess>]
type Advice =
    /// Give this option.
    | Treat of RecommendedOption
    /// Give this dose.
    | GiveDose of RecommendedDose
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
                    IsOnlyOption = treat.IsOnlyOption
                }
        | :? GiveDose as dose ->
            Advice.GiveDose
                {
                    Stage = dose.Stage
                    Treatment = dose.Treatment
                    Dose = dose.Dose
                    Interval = Option.ofMaybe dose.Interval
                    OutsideRange = List.ofSeq dose.OutsideRange
                    FewSimilar = dose.FewSimilar
                    IsAtEnd = dose.IsAtEnd
                    BendsWrongWay = dose.BendsWrongWay
                }
        | :? NoDecision as nothing -> Advice.NoDecision nothing.Reason
        | :? Undetermined as unknown -> Advice.Undetermined(unknown.Stage, unknown.Reason)
        | other -> invalidArg (nameof recommendation) $"Dtr.FSharp has no case for {other}. Use the same version of every Dtr package."
