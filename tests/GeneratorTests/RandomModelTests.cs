using System.Reflection;
using GeneratorTests.Support;
using Equal = SemFunctional.Core.GroupEqual;

namespace GeneratorTests;

/// <summary>Laws of every model, identified or not: the generator emits code even where it reports a fault of the whole.</summary>
public sealed class RandomModelTests(RandomModelTests.Batch batch) : IClassFixture<RandomModelTests.Batch>
{
    private const int Small = 80;
    private const int Large = 4;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Small + Large)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_class_has_the_table_moments_and_Jacobian_of_its_text(int seed)
    {
        var model = batch.Models[seed];
        var random = new Random(seed);
        var equal = model.Groups > 1 ? (Equal)random.Next(512) & ~Equal.Thresholds : Equal.None;
        var means = random.Next(2) == 0;
        var compiled = new Structure(Compiler.ModelOf(batch.Assembly.GetType(model.Name)!), model.Groups, equal, means: means);
        var interpreted = new Structure(SemModel.Parse(model.Text), model.Groups, equal, model.Standardize, means);

        Assert.Equal(Structure.Describe(interpreted.Table), Structure.Describe(compiled.Table));
        Assert.Equal(interpreted.Table.Observed, compiled.Table.Observed);

        // The second point finds what the first left in the buffers, and its zeros must overwrite that.
        foreach (var zeros in new[] { 0, 0.3 })
        {
            var theta = Enumerable.Range(0, compiled.Dimension).Select(_ => random.NextDouble() < zeros ? 0 : (random.NextDouble() - 0.5) * 0.8).ToArray();
            Assert.Equal(interpreted.IsDefinedAt(theta), compiled.IsDefinedAt(theta));
            if (compiled.IsDefinedAt(theta))
            {
                Structure.AssertClose(interpreted.Moments(theta), compiled.Moments(theta), 1e-11);
                Structure.AssertClose([.. interpreted.Jacobian(theta).SelectMany(row => row)], [.. compiled.Jacobian(theta).SelectMany(row => row)], 1e-11);
                compiled.AssertJacobianMatchesDifferences(theta);
            }
        }
    }

    [Fact]
    public void Degrees_of_freedom_are_reported_negative_just_where_the_core_counts_them_so()
    {
        var outcomes = new HashSet<bool>();
        foreach (var model in batch.Models.Where(model => model.Groups == 1 && !batch.Reported(model).Contains("SEM006")))
        {
            var table = new Structure(SemModel.Parse(model.Text), standardize: model.Standardize, means: false).Table;
            var isNegative = table.FreeCount > table.Observed.Length * (table.Observed.Length + (table.Means ? 3 : 1)) / 2;
            Assert.True(isNegative == batch.Reported(model).Contains("SEM007"), model.Text);
            outcomes.Add(isNegative);
        }

        Assert.Equal(2, outcomes.Count);
    }

    [Fact]
    public void The_sample_covers_both_kinds_of_kernel_with_and_without_feedback()
    {
        var kinds = batch.Sources.Select(code => (code.Contains("AddScaled(", StringComparison.Ordinal), code.Contains("InvertLoop(", StringComparison.Ordinal)));
        Assert.Equal(4, kinds.Distinct().Count());
        Assert.Contains(batch.Sources, code => code.Contains("CovarianceDerivatives(", StringComparison.Ordinal));
    }

    public sealed class Batch
    {
        private readonly ILookup<string, string> reported;

        public Batch()
        {
            Models = [.. Enumerable.Range(0, Small + Large).Select(seed => new RandomModel(seed, seed < Small ? 2 + (seed % 10) : 45))];
            var (result, output) = Compiler.Generate([.. Models.Select(model => model.Source)]);
            Assert.All(result.Diagnostics, found => Assert.Contains(found.Id, new[] { "SEM006", "SEM007", "SEM020" }));
            reported = result.Diagnostics.ToLookup(found => found.Location.SourceTree!.ToString(), found => found.Id);
            Sources = [.. result.GeneratedSources.Select(source => source.SourceText.ToString())];
            Assembly = Compiler.Load(output);
        }

        internal RandomModel[] Models { get; }

        internal string[] Sources { get; }

        internal Assembly Assembly { get; }

        internal IEnumerable<string> Reported(RandomModel model) => reported[model.Source];
    }
}
