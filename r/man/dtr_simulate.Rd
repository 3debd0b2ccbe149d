\name{dtr_simulate}
\alias{dtr_simulate}
\title{Simulate the estimators}
\description{
Runs a Monte Carlo study of the estimators' bias, precision, coverage and regret.
}
\usage{
dtr_simulate(scenario, method = NULL, replicates = NULL,
             seed = NULL, set = NULL, sweep = NULL, paired = FALSE,
             value_patients = NULL, ci = NULL, level = NULL,
             resamples = NULL, alpha = NULL, small_sample = FALSE,
             depth = NULL, min_leaf = NULL, split_points = NULL,
             lookahead = NULL, backend = NULL, device = NULL, threads = NULL,
             progress = NULL)
}
\arguments{
\item{scenario}{A \code{\link{dtr_scenario}}, or the name of a scenario file or of
  a built-in one.}
\item{method}{The estimators. By default Q-learning, and A-learning too if the
  scenario has propensities.}
\item{replicates}{The data sets in each cell, by default 10,000.}
\item{seed}{Fixes every draw; by default 1.}
\item{set}{Other values for some parameters or \code{n}, as a named list.}
\item{sweep}{A named list of values to try, with a cell for each combination.}
\item{paired}{Whether the sweeps move together, in place of their grid.}
\item{value_patients}{The fresh patients who value each replicate's regimes: by
  default 200, or 0 for none.}
\item{ci, level, resamples, alpha, small_sample}{The intervals whose coverage to
  measure, as for \code{\link{dtr_fit}}.}
\item{depth, min_leaf, split_points, lookahead}{The search for a policy tree, as
  for \code{\link{dtr_fit}}.}
\item{backend, device, threads}{Where simulations and resamples run:
  \code{"auto"}, \code{"cpu"}, \code{"cuda"} or \code{"opencl"}; the device's
  number; and the most threads to use.}
\item{progress}{Whether to show a progress bar. By default the option
  \code{dtr.progress}; without that, the bar shows in a console when the work
  has taken a second.}
}
\value{
A \code{dtr_study}. Its data frame \code{coefficients} has a row for each cell,
method and coefficient of a contrast or a curvature, and \code{value} one for each cell and method.
Columns that end in \code{_mcse} are Monte Carlo standard errors. A parameter
that has the name of a result, such as \code{sd}, appears as \code{parameter_sd}.
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
study <- dtr_simulate(
  "one-decision",
  replicates = 200, sweep = list(n = c(100, 400))
)
study$coefficients[c("n", "method", "term", "bias", "mse")]
\dontshow{\})}
}
