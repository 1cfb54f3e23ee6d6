using SemFunctional.Generator.Analysis;

namespace SemFunctional.Generator.Emitting;

/// <summary>The kernel of a large model: a statement for each cell, which runs a loop over a whole row.</summary>
internal static class RowKernel
{
    public static Routine Moments(PathDiagram diagram)
    {
        var routine = Routine.Moments(diagram);
        var loops = diagram.Blocks.Where(block => block.Length > 1).ToDictionary(block => block, block => new Feedback(diagram, block, routine));

        // A variable that affects nothing has a unit vector for its effects.
        void AddEffects(string buffer, int row, Cell cell, int cause) => routine.Add(() => diagram.OutOf.Contains(cause)
            ? $"AddScaled({routine.Row(buffer, row)}, {routine.Code(Operand.Of(cell))}, {routine.Row("effects", cause)});"
            : $"{routine.Entry(new(buffer, row, cause))} += {routine.Code(Operand.Of(cell))};");

        // E′ = I + A′E′, effects before their causes.
        foreach (var block in Enumerable.Reverse(diagram.Blocks))
        {
            foreach (var variable in block)
            {
                if (diagram.OutOf.Contains(variable))
                {
                    routine.Add(() => $"{routine.Row("effects", variable)}.Clear();");
                }

                routine.Add(() => $"{routine.Entry(Place.Effect(variable, variable))} = 1.0;");
                foreach (var path in diagram.OutOf[variable].Where(path => !block.Contains(path.Target)))
                {
                    AddEffects("effects", variable, path, path.Target);
                }
            }

            if (loops.TryGetValue(block, out var loop))
            {
                routine.Add(() => loop.Apply("effects", "stride", diagram.Size, transposed: true));
            }
        }

        // C = SE′ + AC and μ = M + Aμ, causes first.
        foreach (var block in diagram.Blocks)
        {
            foreach (var variable in block)
            {
                routine.Add(() => $"{routine.Row("covariance", variable)}.Clear();");
                routine.Add(() => $"means[{variable}] = slots[{diagram.InterceptOf[variable].Slot}];");
                foreach (var cell in diagram.CovariancesOf[variable])
                {
                    AddEffects("covariance", variable, cell, cell.Source);
                }

                foreach (var path in diagram.Into[variable].Where(path => !block.Contains(path.Source)))
                {
                    routine.Add(() => $"AddScaled({routine.Row("covariance", variable)}, {routine.Code(Operand.Of(path))}, {routine.Row("covariance", path.Source)});");
                    routine.Add(() => $"means[{variable}] += {routine.Code(Operand.Of(path))} * means[{path.Source}];");
                }
            }

            if (loops.TryGetValue(block, out var loop))
            {
                routine.Add(() => loop.Apply("covariance", "stride", diagram.Size, transposed: false));
                routine.Add(() => loop.Apply("means", "1", 1, transposed: false));
            }
        }

        return routine;
    }

    /// <summary>Each loop visits only the observed variables that the cell's target reaches.</summary>
    public static Routine Jacobian(PathDiagram diagram)
    {
        var routine = Routine.Jacobian(diagram);

        void Differentiate(Cell cell, string function, Func<string> arguments)
        {
            var reached = diagram.Reach[cell.Target].Where(variable => variable < diagram.Observed).ToList();
            if (cell.Slot is { } slot && reached.Count > 0)
            {
                routine.Add(() => $"{function}({routine.Row("jacobian", slot)}, {Literal.List(reached)}, {routine.Row("effects", cell.Target)}, {arguments()});");
            }
        }

        foreach (var path in diagram.Paths)
        {
            Differentiate(path, "MeanDerivatives", () => $"means[{path.Source}]");
            Differentiate(path, "CovarianceDerivatives", () => $"{routine.Row("covariance", path.Source)}, {diagram.Observed}, 1.0");
        }

        foreach (var cell in diagram.Covariances)
        {
            Differentiate(cell, "CovarianceDerivatives", () => $"{routine.Row("effects", cell.Source)}, {diagram.Observed}, {(cell.Source == cell.Target ? "0.5" : "1.0")}");
        }

        diagram.Intercepts.ForEach(cell => Differentiate(cell, "MeanDerivatives", () => "1.0"));
        return routine;
    }
}
