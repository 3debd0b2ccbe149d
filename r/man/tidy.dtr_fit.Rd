\name{tidy.dtr_fit}
\alias{tidy.dtr_fit}
\alias{tidy.dtr_result}
\alias{glance.dtr_fit}
\alias{as.data.frame.dtr_result}
\alias{tidy}
\alias{glance}
\title{Results as tidy data frames}
\description{
Methods for broom's \code{tidy} and \code{glance}, which work with or without
broom, on every result of this package.
}
\usage{
\method{tidy}{dtr_fit}(x, conf.int = TRUE, conf.level = NULL, stage = NULL,
     part = NULL, ...)
\method{tidy}{dtr_result}(x, conf.int = TRUE, conf.level = NULL, ...)
\method{glance}{dtr_fit}(x, ...)
\method{as.data.frame}{dtr_result}(x, row.names = NULL, optional = FALSE, ...)
}
\arguments{
\item{x}{A result.}
\item{conf.int}{Whether to give the intervals.}
\item{conf.level}{By default the level of the fit. Any other repeats a fit,
  and is an error for other results.}
\item{stage, part}{As for \code{\link{coef.dtr_fit}}.}
\item{row.names, optional}{As for \code{\link{as.data.frame}}.}
\item{...}{Not used. \code{tidy} and \code{glance} refuse any other argument.}
}
\value{
\code{tidy} gives a row for each coefficient of a fit or a study, each estimate
of an evaluation or a comparison, or each size that a power search tried.
\code{as.data.frame} gives the like under Dtr's own column names.

\code{glance} gives one row, or one for each method. For a fit it has the
regime's \code{value} by the named \code{estimator}: a cross-fitted one if there
is one, since the others flatter the regime. \code{observed} is the mean outcome
under the care that was given.
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
fit <- dtr_fit(patients, outcome = ~Y, method = "a", stages = list(
  stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
  stage("A2", main = ~S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
))
tidy(fit, part = "contrast")
glance(fit)
\dontshow{\})}
}
