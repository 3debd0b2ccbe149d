\name{dtr_scenario}
\alias{dtr_scenario}
\alias{dtr_generate}
\alias{print.dtr_scenario}
\title{Simulated patients}
\description{
A scenario is a model that also says how to generate patients.
\code{dtr_generate} draws one of its data sets, exactly as a study does.
}
\usage{
dtr_scenario(n, generate, outcome = NULL, stages = NULL,
             parameters = NULL, cluster_size = NULL, ...)

dtr_generate(scenario, n = NULL, seed = NULL, replicate = NULL, set = NULL)
}
\arguments{
\item{n}{The number of patients.}
\item{generate}{Text with a line for each variable: \code{x ~ normal(0, 1)} draws,
  and \code{y = 2 * x} computes. The distributions are \code{normal},
  \code{bernoulli}, \code{uniform}, \code{exponential}, \code{lognormal} and
  \code{categorical}.}
\item{outcome, stages}{As for \code{\link{dtr_fit}}.}
\item{parameters}{Named numbers for \code{generate} and the formulas, which a
  study can \code{set} and \code{sweep}.}
\item{cluster_size}{The patients in each cluster, with \code{cluster}.}
\item{...}{The model's other arguments, such as \code{goal} and \code{cluster}.}
\item{scenario}{A \code{dtr_scenario}, the name of a scenario file, or that of a
  built-in one: \code{"one-decision"}, \code{"two-decision"}, \code{"hiv"},
  \code{"nonregular"}, \code{"smart-nonresponders"}, \code{"smart-everyone"} or
  \code{"smart-one-arm"}.}
\item{seed, replicate}{The study's seed, and which of its data sets to draw. Both
  are 1 by default.}
\item{set}{Other values for some parameters, as a named list.}
}
\value{
\code{dtr_scenario} gives a \code{dtr_scenario}, which prints as a scenario file.
\code{dtr_generate} gives a data frame.
}
\seealso{\code{\link{dtr_simulate}}, \code{\link{dtr_power}}}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
trial <- dtr_scenario(
  n = 200, parameters = c(effect = 0.5),
  generate = c(
    "age ~ normal(60, 10)",
    "drug ~ bernoulli(0.5)",
    "Y ~ normal(0.05 * age + effect * drug, 1)"
  ),
  outcome = ~Y,
  stages = stage("drug", main = ~age, propensity = 0.5, truth = "effect")
)
head(dtr_generate(trial))
\dontshow{\})}
}
