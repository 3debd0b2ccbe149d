\name{predict.dtr_fit}
\alias{predict.dtr_fit}
\title{Recommend treatments}
\description{
Gives each patient's next treatment under the estimated regime.
}
\usage{
\method{predict}{dtr_fit}(object, newdata = NULL, stage = NULL, id = NULL, ...)
}
\arguments{
\item{object}{A result of \code{\link{dtr_fit}}, for one method.}
\item{newdata}{A data frame of histories, with \code{NA} for a treatment that has
  not been given yet. By default the patients of the fit.}
\item{stage}{The decision to make for everyone, by number or by treatment. By
  default, the first that each patient is eligible for after their last treatment.}
\item{id}{The name of a column to carry into the result.}
\item{...}{Not used.}
}
\value{
A data frame with a row for each row of \code{newdata}, in order:
\item{status}{\code{"treat"}; \code{"no_decision"} if none is left to face; or
  \code{"undetermined"} if the history does not allow one.}
\item{stage, treatment}{The decision.}
\item{option}{What to give, as text whatever the treatment's type.}
\item{over, advantage, se, lower, upper}{The next best feasible option, and the
  estimated gain over it with its interval.}
\item{outside_range}{The columns in which the history lies outside the fitted data.}
\item{reason}{Why there is no recommendation.}
\item{few_similar}{The options that few similar patients received.}

Labelled treatments add \code{option_label} and \code{over_label}. A regime with
doses adds \code{dose} as a number, \code{dose_lower}, \code{dose_upper} and
\code{dose_limit}. An accelerated failure time model adds the advantage as a
\code{time_ratio}, with its interval.
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
fit <- dtr_fit(patients, outcome = ~Y, method = "a", stages = list(
  stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
  stage("A2", main = ~S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
))
newcomers <- data.frame(S1 = c(210, 480, NA))
predict(fit, newcomers, stage = 1)

table(given = patients$A2, advised = predict(fit, stage = 2)$option)
\dontshow{\})}
}
