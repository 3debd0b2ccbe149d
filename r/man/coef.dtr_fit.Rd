\name{coef.dtr_fit}
\alias{coef.dtr_fit}
\alias{vcov.dtr_fit}
\alias{confint.dtr_fit}
\alias{nobs.dtr_fit}
\alias{print.dtr_fit}
\alias{summary.dtr_result}
\title{Coefficients of a fit}
\description{
A fit's coefficients, their covariance and their intervals, in one order and
under the same names.
}
\usage{
\method{coef}{dtr_fit}(object, stage = NULL, part = NULL, ...)
\method{vcov}{dtr_fit}(object, stage = NULL, part = NULL, ...)
\method{confint}{dtr_fit}(object, parm, level = NULL, stage = NULL, part = NULL, ...)
\method{nobs}{dtr_fit}(object, ...)
\method{summary}{dtr_result}(object, ...)
}
\arguments{
\item{object}{A result of \code{\link{dtr_fit}}; for \code{summary}, any result.}
\item{stage}{Some stages, by number or by treatment. By default all.}
\item{part}{Some of \code{"main"}, \code{"contrast"}, \code{"curvature"} and the
  \code{"rule"} of outcome-weighted learning, which together are the default.
  Except in \code{vcov}, also \code{"propensity"}, \code{"censoring"} or another in \code{object$coefficients$part}.}
\item{parm}{Some coefficients, by name or position.}
\item{level}{By default the level of the fit. Any other repeats the fit.}
\item{...}{Not used. All but \code{nobs} refuse any other argument.}
}
\details{
A name such as \code{stage2.contrast.age} has the stage, the part, the option if
there are more than two, and the term. The stage or the part is left out when you
ask for just one.

The covariance is that of the sandwich, over all stages together, whatever the
fit's \code{ci}. The intervals are of the kind that \code{ci} asked for. What a
method does not estimate is \code{NA}.
}
\value{
\code{coef} gives a named vector, \code{vcov} and \code{confint} matrices, and
\code{nobs} the number of patients analysed. For several methods the first three
give a list. \code{summary} gives the result's data frames, and prints in full
what \code{print} shortens.
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
fit <- dtr_fit(patients, outcome = ~Y, method = "a", stages = list(
  stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
  stage("A2", main = ~S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
))
summary(fit)
coef(fit, stage = 2, part = "contrast")
vcov(fit, part = "contrast")
confint(fit, "stage1.contrast.S1")
nobs(fit)
\dontshow{\})}
}
