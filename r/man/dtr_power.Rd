\name{dtr_power}
\alias{dtr_power}
\title{Find a trial's sample size}
\description{
Finds by simulation the least number of patients that meets one aim:
\code{coefficient}, \code{difference}, \code{best}, \code{best_set} or
\code{regret}.
}
\usage{
dtr_power(scenario, target = NULL, coefficient = NULL,
          curvature = FALSE, option = NULL, difference = NULL, versus = NULL,
          best = FALSE, best_set = FALSE, margin = NULL,
          regret = NULL, value_patients = NULL, method = NULL,
          set = NULL, null = NULL, max_n = NULL, replicates = NULL,
          seed = NULL, level = NULL, small_sample = FALSE,
          depth = NULL, min_leaf = NULL, split_points = NULL,
          lookahead = NULL, backend = NULL, device = NULL, threads = NULL,
          progress = NULL)
}
\arguments{
\item{scenario}{A \code{\link{dtr_scenario}}, or the name of a scenario file or of
  a built-in one.}
\item{target}{The power wanted, by default 0.8.}
\item{coefficient}{The aim of rejecting that a contrast coefficient is 0, given as
  its stage and term: \code{"2:age"}, or \code{"2:1"} for the intercept. Or its
  name in \code{coef}, such as \code{"stage2.contrast.age"}, with \code{option}
  too if the name has one.}
\item{curvature}{Whether that coefficient is in a dose's curvature instead.}
\item{option}{Whose coefficient, where the stage has three or more options.}
\item{difference, versus}{The aim of rejecting that two embedded regimes have the
  same mean. Each is a vector of options, stage by stage.}
\item{best}{The aim that the embedded regime that looks best is truly best.}
\item{best_set}{The aim that the set that cannot be told from the best holds no
  inferior regime.}
\item{margin}{The least shortfall that makes a regime inferior.}
\item{regret}{The aim that the estimated regime's expected regret is at most this.}
\item{value_patients}{The fresh patients who measure each regret, by default 2000.}
\item{method}{The estimator for \code{coefficient} or \code{regret}.}
\item{set}{Other values for some parameters, as a named list.}
\item{null}{Values under which there is no effect, to simulate the test's size.}
\item{max_n}{The largest size to try, by default 20,000.}
\item{replicates}{The trials at each size near the answer, by default 10,000.}
\item{seed, level, small_sample}{As for \code{\link{dtr_fit}}.}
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
A \code{dtr_power}, with the size \code{n}, which is \code{NA} if none was found,
and the data frame \code{curve}. \code{glance} gives its Monte Carlo interval.
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
size <- dtr_power(
  "smart-nonresponders",
  difference = c("A", "C"), versus = c("B", "C"), replicates = 500
)
size$n
plot(size)
\dontshow{\})}
}
