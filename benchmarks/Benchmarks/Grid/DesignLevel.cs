using SemFunctional;

namespace Benchmarks.Grid;

/// <summary>The errors of tests and intervals in designs that a study file cannot state: strata, and groups that share clusters.</summary>
internal static class DesignLevel
{
    private const int Samples = 1000;
    private const double Correlation = 0.3, Loading = 0.8, Covariance = 0.4;

    private static readonly SemModel Model = SemModel.Parse("f =~ x1 + x2 + x3 + x4; g =~ x5 + x6 + x7 + x8");

    private static readonly Population Population = Population.Parse(FormattableString.Invariant(
        $"f =~ 1*x1 + {Loading}*x2 + 1*x3 + 1*x4; g =~ 1*x5 + 1*x6 + 1*x7 + 1*x8; f ~~ 1*f + {Covariance}*g; g ~~ 1*g"));

    public static void Run()
    {
        Measure("5 strata of 60 rows", strata: 5, clusters: 60, size: 1, groups: 1);
        Measure("5 strata of 10 clusters", strata: 5, clusters: 10, size: 8, groups: 1);
        Measure("25 strata of 2 clusters", strata: 25, clusters: 2, size: 8, groups: 1);
        Measure("50 clusters shared by 2 groups", strata: 1, clusters: 50, size: 12, groups: 2);
        Measure("20 strata of 3 clusters shared by 2 groups", strata: 20, clusters: 3, size: 12, groups: 2);
    }

    private static void Measure(string name, int strata, int clusters, int size, int groups)
    {
        var options = new FitOptions { Cluster = size > 1 ? "cluster" : null, Strata = strata > 1 ? "stratum" : null, Group = groups > 1 ? "group" : null };
        var results = Enumerable.Range(1, Samples).AsParallel().Select(seed =>
        {
            var data = Draw(strata, clusters, size, groups, seed);
            var fit = Model.Fit(data, options with { GroupEqual = groups > 1 ? GroupEqual.Loadings : GroupEqual.None });
            var interval = fit.SandwichErrors!.Of(fit.Parameters.First(parameter => parameter.Rhs == "x2"))!.Interval();
            Dictionary<string, bool> errors = new()
            {
                ["recommended"] = fit.Recommend().Test.PValue < 0.05,
                ["sb"] = fit.Test(PValueMethod.SatorraBentler).PValue < 0.05,
                ["interval"] = interval.Lower > Loading || interval.Upper < Loading,
            };
            if (groups > 1)
            {
                errors["recommended, nested"] = fit.CompareWith(Model.Fit(data, options)).Recommend().Test.PValue < 0.05;
            }

            return errors;
        }).ToArray();
        Console.WriteLine($"{name}: {string.Join(", ", results[0].Keys.Select(key => $"{key} {results.Count(errors => errors[key]) / (double)Samples:F3}"))}");
    }

    /// <summary>The strata are equally likely ranges of a cluster's mean of x1 + x5. Rows take turns among the groups.</summary>
    private static SemData Draw(int strata, int clusters, int size, int groups, int seed)
    {
        var deviation = Math.Sqrt((4 + (2 * Covariance)) * (Correlation + ((1 - Correlation) / size)));
        var pool = Population.WithClusters(size, Correlation).Simulate(strata * (clusters + 20) * size, seed: seed);
        var (first, second) = (pool.GetNumbers("x1"), pool.GetNumbers("x5"));
        int StratumOf(int[] rows) => (int)(strata * MathNet.Numerics.Distributions.Normal.CDF(0, deviation, rows.Average(row => first[row] + second[row])));

        var byStratum = Enumerable.Range(0, pool.RowCount).Chunk(size).ToLookup(StratumOf);
        var kept = byStratum.SelectMany(stratum => stratum.Take(clusters).SelectMany(rows => rows).Select(row => (Row: row, Stratum: stratum.Key))).ToArray();
        return SemData.FromColumns(
        [
            .. from name in pool.ColumnNames let values = pool.GetNumbers(name) select (name, kept.Select(each => values[each.Row])),
            ("stratum", kept.Select(each => (double)each.Stratum)),
            ("group", kept.Select(each => (double)(each.Row % groups))),
        ]);
    }
}
