using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Dtr.Benchmarks;

switch (args)
{
    case ["cases", .. string[] rest]:
        // In this process, because only this assembly may see the engine's internals.
        IConfig config = DefaultConfig
            .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithArtifactsPath("artifacts/benchmarks");
        BenchmarkSwitcher.FromAssembly(typeof(Comparison).Assembly).Run(rest.Length > 0 ? rest : ["--filter", "*"], config);
        return 0;
    case ["files"]:
        await FileComparison.PrintAsync();
        return 0;
    case ["search", string trials]:
        return SearchRates.Print(int.Parse(trials, CultureInfo.InvariantCulture)) ? 0 : 1;
    case ["survival"]:
        return SurvivalComparison.Print() ? 0 : 1;
    case ["power"]:
        return PowerComparison.Print() ? 0 : 1;
    case ["lasso"]:
        return LassoComparison.Print() ? 0 : 1;
    case ["selection", .. string[] studies]:
        SelectionRates.Print(studies is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 200);
        return 0;
    case [] or ["--dtr", _]:
        Comparison.Print(args.Length > 0 ? args[1] : null);
        return 0;
    default:
        Console.Error.WriteLine(
            """
            Usage: dotnet run --project benchmarks/Dtr.Benchmarks -- [--dtr PUBLISHED_TOOL]   the engine beside the C baseline and Core
                   dotnet run --project benchmarks/Dtr.Benchmarks -- cases [--filter PATTERN] the BenchmarkDotNet cases
                   dotnet run --project benchmarks/Dtr.Benchmarks -- files                    loading each format, beside R's haven
                   dotnet run --project benchmarks/Dtr.Benchmarks -- survival                 a fit with Cox censoring, beside one without
                   dotnet run --project benchmarks/Dtr.Benchmarks -- power                    a search for n, beside one run at that n
                   dotnet run --project benchmarks/Dtr.Benchmarks -- search TRIALS            value search against known truth
                   dotnet run --project benchmarks/Dtr.Benchmarks -- lasso                    the lasso's path, beside R's glmnet
                   dotnet run --project benchmarks/Dtr.Benchmarks -- selection [STUDIES]      what the lasso keeps, against known truth
            """
        );
        return 2;
}
