\name{dtr_path}
\alias{dtr_path}
\alias{dtr_version}
\alias{dtr_available}
\title{Find the dtr command}
\description{
The package needs the \command{dtr} command, version 0.2.0 or later.
}
\usage{
dtr_path()
dtr_version()
dtr_available()
}
\details{
Unpack Dtr's archive for your system (\code{win-x64}, \code{osx-arm64},
\code{linux-x64} or \code{linux-arm64}) anywhere. It needs no .NET. The package
takes the first of these:
\enumerate{
\item The option \code{dtr.path}.
\item The environment variable \env{DTR_PATH}.
\item \command{dtr} on the \env{PATH}.
\item \file{.dotnet/tools} in your home folder, where
  \command{dotnet tool install} puts it.
}
The first two name the program, its folder or the unpacked archive, and are an
error if it is not there. To set one for good, add a line such as
\code{DTR_PATH=C:/Users/me/dtr}, with forward slashes, to your
\file{.Renviron}, and restart R.

macOS blocks a program that a browser downloaded. Allow it by running
\command{xattr -dr com.apple.quarantine} on the unpacked folder in a terminal.
}
\value{
\code{dtr_path()} gives the program's path, or an error of class
\code{dtr_tool_missing} or \code{dtr_tool_too_old} that says what to do.
\code{dtr_version()} gives its version, even if that is too old.
\code{dtr_available()} gives whether the package can use it.
}
\examples{
if (dtr_available()) dtr_version()
}
