namespace SemFunctional.Core

/// What to do with rows that lack values.
type Missing =
    /// Drop them, and count them.
    | Listwise = 0
    /// Use them all, by full-information maximum likelihood.
    | Fiml = 1

[<RequireQualifiedAccess; NoComparison>]
type internal Ordered =
    | All
    | Only of names: string list

/// How to fit a model. Start from `FitOptions.defaults`.
[<NoEquality; NoComparison>]
type FitOptions =
    internal
        {
            /// What the fit's warnings call an option.
            Terms: Terms
            /// None is ML, or DWLS with ordinal items.
            Chosen: Estimator option
            Means: bool
            StandardizeLatents: bool
            Group: string option
            GroupEqual: GroupEqual
            Missing: Missing
            Ordered: Ordered
            Cancellation: System.Threading.CancellationToken
        }

/// Builds options for a fit.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module FitOptions =
    /// Maximum likelihood on the covariances of the complete rows, in one group, with marker indicators.
    let defaults: FitOptions =
        {
            Terms = Terms.FSharp
            Chosen = None
            Means = false
            StandardizeLatents = false
            Group = None
            GroupEqual = GroupEqual.None
            Missing = Missing.Listwise
            Ordered = Ordered.Only []
            Cancellation = System.Threading.CancellationToken.None
        }

    /// Chooses the estimator. The default is ML, or DWLS with ordinal items.
    let withEstimator (estimator: Estimator) (options: FitOptions) : FitOptions =
        { options with Chosen = Some estimator }

    /// Models the means too.
    let withMeans (options: FitOptions) : FitOptions = { options with Means = true }

    /// Scales each factor by its variance, not by its first loading: lavaan's `std.lv`.
    let withStandardizedLatents (options: FitOptions) : FitOptions =
        { options with StandardizeLatents = true }

    /// Fits the model in each group that this column distinguishes, holding the given parameters equal.
    let withGroups (column: string) (equal: GroupEqual) (options: FitOptions) : FitOptions =
        { options with Group = Some column; GroupEqual = equal }

    /// Chooses what to do with rows that lack values.
    let withMissing (missing: Missing) (options: FitOptions) : FitOptions = { options with Missing = missing }

    /// Treats these variables as ordinal.
    let withOrdered (names: seq<string>) (options: FitOptions) : FitOptions =
        { options with Ordered = Ordered.Only(List.ofSeq names) }

    /// Treats all of the model's observed variables as ordinal.
    let withAllOrdered (options: FitOptions) : FitOptions = { options with Ordered = Ordered.All }

    /// Stops the search, with an error of kind `Cancelled`.
    let withCancellation (token: System.Threading.CancellationToken) (options: FitOptions) : FitOptions =
        { options with Cancellation = token }

    let internal isOrdinal (options: FitOptions) : bool = options.Ordered <> Ordered.Only []

    let internal estimator (options: FitOptions) : Estimator =
        defaultArg options.Chosen (if isOrdinal options then Estimator.DWLS else Estimator.ML)
