using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>
/// Runs a tiny analysis on a spare processor while the command line and the data are read. The JIT then has the
/// kernels and the report ready when the real analysis needs them.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] args)
    {
        if (Environment.ProcessorCount > 1 && args is ["fit" or "compare" or "invariance", _, _, ..])
        {
            new Thread(Run) { IsBackground = true }.Start();
        }

        void Run()
        {
            try
            {
                Analyse(args);
            }
            catch (OutOfMemoryException)
            {
                // The real analysis has taken the memory, and must not be ended for that.
            }
        }
    }

    internal static void Analyse(string[] args)
    {
        var values = new double[24, 4];
        for (var row = 0; row < values.GetLength(0); row++)
        {
            for (var column = 0; column < values.GetLength(1); column++)
            {
                values[row, column] = Math.Sin(row) + Math.Cos(row * (column + 2) * 0.37);
            }
        }

        var fit = SemModel.Parse("f =~ a + b + c + d").Fit(SemData.FromMatrix(values, "a", "b", "c", "d"));
        var report = new Report(fit) { Bootstrap = args.Contains("--bootstrap") ? fit.Select(new() { Draws = 1, Threads = 1 }) : null };
        _ = args.Contains("--json") ? report.ToJson() : report.ToText();
    }
}
