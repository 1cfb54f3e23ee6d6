using Democracy;
using Microsoft.FSharp.Collections;
using SemFunctional;
using SemFunctional.Files;
using Core = SemFunctional.Core;

namespace Benchmarks;

/// <summary>The democracy model as a class against the same model as text.</summary>
internal static class GeneratedSpeed
{
    // Many short turns: the two draws differ by a few percent, and a shared processor drifts by more within a second.
    private const int Rounds = 201;

    public static void Run()
    {
        var text = SemModel.Parse(File.ReadAllText(Bench.InRepository("tests/reference/models/democracy.lav")));
        var data = DataFile.Read(Bench.InRepository("tests/reference/data/political-democracy.csv"));

        void Compare(string what, int repeats, int units, Func<SemModel, Action> prepare)
        {
            Func<double> Timer(Action work) => () => Bench.ProcessorSeconds(() =>
            {
                for (var i = 0; i < repeats; i++)
                {
                    work();
                }
            }) / (repeats * units);

            var seconds = Bench.Medians(Rounds, Timer(prepare(text)), Timer(prepare(PoliticalDemocracy.Model)));
            Console.WriteLine($"{what}: text {1e6 * seconds[0]:F2} µs, class {1e6 * seconds[1]:F2} µs, {seconds[0] / seconds[1]:F2} times as fast");
        }

        Compare("σ and its Jacobian by the cells", 3000, 1, model =>
        {
            var (structure, theta) = Prepare(model);
            return () =>
            {
                structure.Evaluate(theta);
                structure.SlotJacobian(0);
            };
        });

        Compare("σ and its Jacobian by θ", 3000, 1, model =>
        {
            var (structure, theta) = Prepare(model);
            var jacobian = new Core.Matrix(theta.Length, structure.Implied(0).Length);
            return () =>
            {
                structure.Evaluate(theta);
                structure.Jacobian(0, jacobian);
            };
        });

        const int draws = 480;
        Compare("One selector draw", 1, draws, model =>
        {
            var fit = model.Fit(data);
            return () => fit.Select(new() { Draws = draws, Threads = 1 });
        });
    }

    private static (Core.PathStructure, double[]) Prepare(SemModel model)
    {
        var table = Core.TableBuilder.build(new(1, false, false, default, MapModule.Empty<string, int>(), Core.TableRulesModule.standard), model.Inner.Specification);
        var structure = new Core.PathStructure(Core.PathModelModule.create(table));
        return (structure, [.. Enumerable.Range(0, structure.Dimension).Select(k => 0.5 + (0.01 * k))]);
    }
}
