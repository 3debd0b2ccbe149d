using System.Globalization;
using System.Runtime.InteropServices;
using Dtr.Core;

namespace Dtr.Benchmarks;

/// <summary>
/// Prints, as Markdown, the processor time of a lasso path beside glmnet's on the same data and at glmnet's own penalties. glmnet is
/// timed at its default tolerance. The differences are from a second, untimed run of it at a tight one, in which
/// it does not round probabilities below 1e-9 to 0.
/// </summary>
internal static class LassoComparison
{
    private const double MostRatio = 2;
    private const double MostDifference = 1e-6;
    private const double SecondsForRun = 1;

    /// <summary>Writes the data, the penalties, glmnet's seconds and its coefficients as doubles.</summary>
    private const string Script = """
        a <- commandArgs(TRUE); n <- as.integer(a[2]); p <- as.integer(a[3]); family <- a[4]
        suppressMessages(library(glmnet)); set.seed(1)
        x <- matrix(rnorm(n * p), n) + as.numeric(a[5]) * rnorm(n); w <- runif(n, 0.5, 2)
        signal <- drop(x[, 1:10] %*% rep(c(0.5, -0.5), 5))
        y <- if (family == 'binomial') rbinom(n, 1, plogis(signal)) else signal + rnorm(n)
        once <- system.time(lambda <- glmnet(x, y, family, w)$lambda)[[1]]; times <- ceiling(1 / (once + 0.005))
        seconds <- sum(system.time(for (i in 1:times) glmnet(x, y, family, w, lambda = lambda))[1:2]) / times
        glmnet.control(pmin = 1e-15)
        exact <- as.matrix(coef(glmnet(x, y, family, w, lambda = lambda, thresh = 1e-22, maxit = 1e8)))
        writeBin(c(x, y, w, seconds, lambda, exact), a[1])
        """;

    private static readonly (int Rows, int Columns, double Correlation)[] Cases =
    [
        (300, 200, 0),
        (300, 200, 0.5),
        (100, 1_000, 0),
        (200, 5_000, 0.5),
        (10_000, 100, 0.5),
    ];

    /// <summary>False if some path differs from glmnet's, or takes more than twice its time.</summary>
    public static bool Print()
    {
        Comparison.Table(
            "Processor milliseconds for a path",
            "Family",
            "Rows",
            "Columns",
            "Correlation",
            "Difference",
            "Dtr",
            "glmnet",
            "Ratio"
        );
        bool holds = true;
        foreach (LassoFamily family in Enum.GetValues<LassoFamily>())
        {
            foreach ((int rows, int columns, double correlation) in Cases)
            {
                holds &= Print(family, rows, columns, correlation);
            }
        }

        return holds;
    }

    private static bool Print(LassoFamily family, int rows, int columns, double correlation)
    {
        double[] written = Glmnet(family, rows, columns, correlation);
        double[][] data = [.. written.Chunk(rows).Take(columns + 2)];
        double[] results = written[(rows * (columns + 2))..];
        int count = (results.Length - 1) / (columns + 2);
        (double theirs, double[] penalties, double[] expected) = (results[0], results[1..(count + 1)], results[(count + 1)..]);

        double difference = Path().SelectMany(own => own).Zip(expected, (a, b) => Math.Abs(a - b)).Max();
        double ours = Seconds(() => Path());
        Comparison.Row(
            $"{family} | {rows:N0} | {columns:N0} | {correlation} | {difference:0e0}",
            1e3 * ours,
            1e3 * theirs,
            ours / theirs
        );
        return difference < MostDifference && ours <= MostRatio * theirs;

        double[][] Path()
        {
            var path = new LassoPath(
                new LassoProblem(family, Design.Of(rows, data[..columns]), data[columns], data[columns + 1])
            );
            return Array.ConvertAll(penalties, penalty =>
            {
                path.MoveTo(penalty);
                return path.Coefficients;
            });
        }
    }

    /// <summary>The second of two runs, so that compilation is left out.</summary>
    private static double Seconds(Action work)
    {
        Run();
        return Run();

        double Run()
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            int times = 0;
            for (; (Environment.CpuUsage.TotalTime - start).TotalSeconds < SecondsForRun; times++)
            {
                work();
            }

            return (Environment.CpuUsage.TotalTime - start).TotalSeconds / times;
        }
    }

    private static double[] Glmnet(LassoFamily family, int rows, int columns, double correlation)
    {
        string file = System.IO.Path.GetTempFileName();
        try
        {
            double common = Math.Sqrt(correlation / (1 - correlation));
            string name = family == LassoFamily.Logistic ? "binomial" : "gaussian";
            Programs.Run(
                "Rscript",
                [
                    "-e",
                    Script.ReplaceLineEndings("; "),
                    file,
                    $"{rows}",
                    $"{columns}",
                    name,
                    common.ToString(CultureInfo.InvariantCulture),
                ]
            );
            return MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(file)).ToArray();
        }
        finally
        {
            File.Delete(file);
        }
    }
}
