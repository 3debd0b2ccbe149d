using Dtr.Cli;

using var interruption = new Interruption();
int exitCode = Application.Run(args, Terminal.OfProcess(), interruption.Token);
return exitCode == ExitCode.Interrupted ? interruption.ExitCode : exitCode;
