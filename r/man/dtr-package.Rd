\name{dtr-package}
\alias{dtr-package}
\alias{dtr}
\title{Estimate and simulate dynamic treatment regimes}
\description{
A dynamic treatment regime picks each treatment from a patient's history so
far. This package estimates, evaluates and compares regimes, and plans the
trials that inform them. The \command{dtr} command does the computing, so the
numbers are those of the command line to the last bit.
}
\section{Where to start}{
\tabular{ll}{
\code{\link{dtr_path}} \tab Installing the command \cr
\code{\link{dtr_fit}}, \code{\link{stage}} \tab Estimating a regime \cr
\code{\link{predict.dtr_fit}} \tab Advice for new patients \cr
\code{\link{dtr_evaluate}}, \code{\link{dtr_compare}} \tab The value of given regimes \cr
\code{\link{dtr_simulate}}, \code{\link{dtr_power}} \tab Simulation and sample size \cr
\code{\link{dtr_report}} \tab A report with plots \cr
\link{dtr-data} \tab How columns and formulas are read \cr
\code{vignette("dtrreg")} \tab A DTRreg analysis, redone
}
}
\section{Conditions}{
\tabular{ll}{
\code{dtr_error} \tab Every error, which also has one of the next seven classes \cr
\code{dtr_data_error} \tab The data cannot be used \cr
\code{dtr_model_error} \tab The model, scenario or regime cannot be used \cr
\code{dtr_estimation_error} \tab The model cannot be estimated from these data \cr
\code{dtr_usage_error} \tab An argument is wrong, or does not combine with another \cr
\code{dtr_environment_error} \tab A device or a place to write cannot be used \cr
\code{dtr_defect_error} \tab A fault in Dtr itself \cr
\code{dtr_tool_error} \tab The command does not run; perhaps also \code{dtr_tool_missing} or \code{dtr_tool_too_old} \cr
\code{dtr_warning} \tab A warning: a reason to doubt the result \cr
\code{dtr_note} \tab A message: a choice that was made for you \cr
\code{dtr_progress} \tab A message that draws the progress bar, with its \code{percent}
}
A result keeps its warnings and notes in \code{$notes}, and prints them.
An interrupt stops the command.
}
\section{Patient data}{
Patients reach the command through a pipe, and are never written to a file. The
model and any regime pass through a temporary folder, which is removed when the
call ends. A result holds its data frame, as that of \code{\link{glm}} does, so
make it with \code{keep_data = FALSE} if you mean to share it.
}
\keyword{package}
