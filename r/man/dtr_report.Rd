\name{dtr_report}
\alias{dtr_report}
\title{Write a report}
\description{
Writes a result's tables, plots and checks as one HTML page that needs no other
file and no network.
}
\usage{
dtr_report(x, file, browse = FALSE)
}
\arguments{
\item{x}{A fit, an evaluation, a comparison, a study or a sample size.}
\item{file}{The file to write.}
\item{browse}{Whether to open it.}
}
\details{
An analysis of patients is run again, with the same seed, on the data that it
kept. To do a long one only once, give it \code{report} in the first place. The
plots of a fit's report show individual patients.
}
\value{The file's path, invisibly.}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
fit <- dtr_fit(patients, outcome = ~Y, method = "a", stages = list(
  stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
  stage("A2", main = ~S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
))
page <- dtr_report(fit, tempfile(fileext = ".html"))
unlink(page)
\dontshow{\})}
}
