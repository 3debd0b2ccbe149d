using Dtr.Cli;

_ = Rehearsal.StartFor(args, Environment.ProcessorCount);
using var interruption = new Interruption();
int exitCode = Application.Run(args, Terminal.OfProcess(), interruption.Token);
return exitCode == ExitCode.Interrupted ? interruption.ExitCode : exitCode;
