\name{plot.dtr_fit}
\alias{plot.dtr_fit}
\alias{plot.dtr_fits}
\alias{plot.dtr_evaluation}
\alias{plot.dtr_comparison}
\alias{plot.dtr_power}
\alias{plot.dtr_study}
\title{Plot a result}
\description{
Quick plots in base graphics. \code{\link{dtr_report}} has many more.
}
\usage{
\method{plot}{dtr_fit}(x, type = NULL, stage = NULL, along = NULL, ...)
\method{plot}{dtr_fits}(x, ...)
\method{plot}{dtr_evaluation}(x, ...)
\method{plot}{dtr_comparison}(x, estimator = "weighted", ...)
\method{plot}{dtr_power}(x, ...)
\method{plot}{dtr_study}(x, y = "bias", ...)
}
\arguments{
\item{x}{A result.}
\item{type}{\code{"rule"} shows what up to 2000 of the fitted patients are advised
  and what they gain, with the ends of the intervals as grey dots.
  \code{"coefficients"} shows the contrasts, and \code{"value"} the estimates of
  the value. By default the first, or the last if the fit kept no data.}
\item{stage}{Some stages, by number or by treatment. By default all. Not for
  \code{"value"}.}
\item{along}{The column for the horizontal axis of a rule. By default one that the
  rule uses.}
\item{estimator}{\code{"weighted"} or \code{"aipw"}.}
\item{y}{A column of \code{x$coefficients}, such as \code{"mse"}.}
\item{...}{Graphical parameters, such as \code{main} and \code{xlab}.}
}
\value{\code{x}, invisibly.}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
fit <- dtr_fit(patients, outcome = ~Y, method = "a", stages = list(
  stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
  stage("A2", main = ~S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
))
plot(fit)
plot(fit, "value")
\dontshow{\})}
}
