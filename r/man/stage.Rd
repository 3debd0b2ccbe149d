\name{stage}
\alias{stage}
\alias{print.dtr_stage}
\title{One decision of a model}
\description{
Says which treatment is chosen at a stage, and how it is modelled. The arguments
are the keys of a stage in Dtr's model files.
}
\usage{
stage(treatment, main = NULL, contrast = NULL, propensity = NULL,
      options = NULL, eligible = NULL, feasible = NULL,
      variance = NULL, dropout = NULL, q = NULL, start = NULL,
      link = NULL, flexible = NULL, shared = NULL, dose = NULL,
      curvature = NULL, time = NULL, censoring = NULL,
      select = NULL, penalty = NULL, truth = NULL,
      optimal = NULL)
}
\arguments{
\item{treatment}{The name of the column with the treatment received.}
\item{main}{A formula for the treatment-free part. By default \code{~ 1}.}
\item{contrast}{A formula for the effect of an option against the reference,
  also called the blip. By default \code{~ 1}.}
\item{propensity}{A formula for the chance of each option, with nothing or the
  treatment on its left. Or the known chance: that of the second of two options,
  as a number or an expression such as \code{quote(p)}; or a named list with one
  for each option.}
\item{options}{The options, the reference first. By default a factor's levels,
  or else the values seen, sorted.}
\item{eligible}{Who faces the decision, as in \code{~ responded == 0}.}
\item{feasible}{A named list of the conditions under which options are open, as
  in \code{list(high = ~ egfr >= 60)}.}
\item{variance}{An expression for a working variance, which makes Q-learning
  weighted least squares.}
\item{dropout}{A formula for staying in the study, with \code{missing = "ipw"}.}
\item{q}{An expression for the whole Q-function in the parameters of
  \code{start}, in place of \code{main} and \code{contrast}.}
\item{start}{Named starting values of nonlinear parameters. A \code{main} or
  \code{contrast} that uses them is an expression, and not a list of terms.}
\item{link}{\code{"logit"} for a binary outcome, or \code{"identity"}.}
\item{flexible}{The parts to fit by boosted trees: \code{"q"}, or either or both
  of \code{"main"} and \code{"propensity"}.}
\item{shared}{Names for contrast terms, as in \code{c(effect = "(Intercept)")}.
  Stages that use the same name have the same coefficient.}
\item{dose}{For a continuous treatment, in place of \code{options}: the least and
  the greatest dose, as two numbers or a list of two expressions.}
\item{curvature}{With \code{dose}, a formula for the effect of the squared dose.
  By default \code{~ 1}.}
\item{time}{For an accelerated failure time model, the time spent in this stage:
  a column or an expression.}
\item{censoring}{For that model, a formula for the chance that the event is seen.}
\item{select}{\code{"lasso"} to select among the terms.}
\item{penalty}{The lasso's penalty. By default it is cross-validated.}
\item{truth}{In a scenario, the true contrast coefficients.}
\item{optimal}{In a scenario, an expression for the best treatment, where the
  contrast cannot express it.}
}
\details{
An expression is a one-sided formula, something quoted, or text. See
\link{dtr-data} for what it may hold. ggplot2 has a \code{stage} too, so write
\code{dtr::stage} if that hides this one.
}
\value{An object of class \code{dtr_stage}, for the \code{stages} of
\code{\link{dtr_fit}} and its kin.}
\examples{
stage("A1", main = ~ age + site, contrast = ~age, propensity = 0.5)

stage(
  "rescue",
  options = c("stay", "add", "switch"), eligible = ~ responded == 0,
  feasible = list(add = ~ egfr >= 60), propensity = ~severity
)
}
