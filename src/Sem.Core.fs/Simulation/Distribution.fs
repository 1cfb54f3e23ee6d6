namespace SemFunctional.Core

/// The shapes of a population's variables: those named, and one for the rest.
[<NoEquality; NoComparison>]
type internal Shapes = { Named: (string * Shape)[]; Rest: Shape }

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Family =
    | Normal
    | StudentT of df: float
    | ValeMaurelli of marginals: Shapes
    | IndependentGenerator of targets: Shapes
    | Resampled

/// A way to draw data with a population's means and covariances.
[<Sealed>]
type Distribution internal (family: Family) =
    member internal _.Family: Family = family

/// The distributions to simulate from. Kurtosis is excess kurtosis: 0 for the normal law.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Distribution =
    let private alike (skewness: float) (kurtosis: float) : Shapes =
        { Named = [||]; Rest = { Skewness = skewness; Kurtosis = kurtosis } }

    let private byVariable (shapes: seq<string * float * float>) : Shapes =
        { alike 0.0 0.0 with
            Named = [| for name, skewness, kurtosis in shapes -> name, { Skewness = skewness; Kurtosis = kurtosis } |]
        }

    /// Multivariate normal.
    let normal: Distribution = Distribution Family.Normal

    /// For a population from a fit: its own rows, transformed so that the model holds in them exactly, and drawn with
    /// replacement. A fit by FIML keeps its missing values. Ordinal items are refused.
    let resampled: Distribution = Distribution Family.Resampled

    /// Multivariate t with more than 2 degrees of freedom, scaled to the population's covariances.
    let studentT (degreesOfFreedom: float) : Distribution =
        Distribution(Family.StudentT degreesOfFreedom)

    /// Vale and Maurelli's cubics of correlated normals, with one skewness and kurtosis for all variables.
    let valeMaurelli (skewness: float) (kurtosis: float) : Distribution =
        Distribution(Family.ValeMaurelli(alike skewness kurtosis))

    /// As `valeMaurelli`, from each variable's name, skewness and kurtosis. Variables left out have 0 and 0.
    let valeMaurelliByVariable (shapes: seq<string * float * float>) : Distribution =
        Distribution(Family.ValeMaurelli(byVariable shapes))

    /// Foldnes and Olsson's sums of independent generators, with one skewness and kurtosis for all variables.
    let independentGenerator (skewness: float) (kurtosis: float) : Distribution =
        Distribution(Family.IndependentGenerator(alike skewness kurtosis))

    /// As `independentGenerator`, from each variable's name, skewness and kurtosis. Variables left out have 0 and 0.
    let independentGeneratorByVariable (shapes: seq<string * float * float>) : Distribution =
        Distribution(Family.IndependentGenerator(byVariable shapes))
