\name{dtr-data}
\alias{dtr-data}
\title{How columns and formulas are read}
\description{
A data frame or tibble has a row for each patient. Its columns reach the
\command{dtr} command with their types, and nothing is guessed from their looks.
}
\section{Columns}{
\describe{
\item{Numbers and logicals}{Keep every bit. \code{NA} and \code{NaN} are missing.}
\item{Factors}{Keep their order of levels, so the first level that occurs is the
  reference, for a treatment too. An ordered factor gets the same treatment
  contrasts, where \code{lm} would give it polynomial ones.}
\item{Text}{Is a factor, sorted a, A, b, B in every locale. \code{"007"},
  \code{"NA"} and \code{"2024-01-31"} are labels. So are \code{""} and text with
  spaces around it, which draw a warning, and are refused as a treatment.}
\item{\code{Date}, \code{POSIXct}}{Count as days since 1970, to the millisecond.
  \code{lm} would count a \code{POSIXct} in seconds, so arithmetic on one draws a
  note. A time written in quotes
  is in UTC.}
\item{\code{difftime}, \code{hms}}{Count in their own units, as in \code{lm}. New
  patients' are converted to the units of the fit. Adding or comparing columns in
  different units is an error.}
\item{haven's labelled columns}{Hold their codes, and results show the labels
  beside them. Tagged and declared missing values are missing.}
\item{\code{integer64}}{Numbers; or text, if any has more than 15 digits.}
\item{Lists and matrices}{Are an error if the model uses them. A matrix of one
  column, as from \code{scale}, is a column like any other.}
}
Write an odd name in backticks, as in \code{~ `CD4 count`}.
}
\section{Formulas}{
The command evaluates formulas, so that a saved regime works without R. It knows
R's formula operators, arithmetic, comparisons and \code{\%in\%}; \code{I},
\code{offset}, \code{factor}, \code{relevel}, \code{cut}, \code{scale},
\code{poly}, \code{ns} and \code{bs}; and the common functions, such as
\code{log}, \code{ifelse}, \code{pmin} and \code{median}. Apply any other function
to the data first. A \code{.} is refused, since it would bring in later columns;
write \code{columns(x1, x200)} or \code{starts_with("gene_")} for many.

Whatever involves no column is taken from the formula's environment, as it is
when \code{\link{stage}} is called, or else at the fit: \code{cutoff}, \code{limits$age}, \code{qnorm(0.9)}, a date, or a
vector of breaks, knots or labels. A single number keeps its name in a term, and
other values are written out. A vector with a value for each patient must be a
column of the data. Your own \code{pi} is used, but your own version of a function
such as \code{log} is refused.

A formula or an expression may also be given as text, which is passed on as in a
model file and takes nothing from R.
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
names(patients)[names(patients) == "S1"] <- "CD4 count"
patients$A1 <- factor(patients$A1, 0:1, c("wait", "treat"))
low <- 250
fit <- dtr_fit(patients, ~Y, stage(
  "A1",
  main = ~`CD4 count`, contrast = ~I(`CD4 count` < low)
))
coef(fit, stage = 1)
\dontshow{\})}
}
