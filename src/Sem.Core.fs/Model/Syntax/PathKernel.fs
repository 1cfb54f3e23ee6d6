namespace SemFunctional.Core

open System

/// The three arrays of a path model in RAM form: v = M + Av + e, with Cov(e) = S.
type internal CellKind =
    /// A[Target, Source]: a loading or a regression.
    | Path = 0
    /// S[Target, Source] = S[Source, Target], with Target ≥ Source.
    | Covariance = 1
    /// M[Target], with Source = Target.
    | Intercept = 2

/// One entry of A, S or M. Variables are numbered observed first, then latent.
[<Struct>]
type internal Cell = { Kind: CellKind; Target: int; Source: int }

/// The arithmetic of one group of a path model: interpreted from a table, or compiled from a class.
/// A kernel is immutable. Its buffers are zero at first and are written by it alone, so it may skip
/// entries that are always zero. With m variables, p of them observed, a buffer's rows lie `stride` apart.
type internal IPathKernel =
    /// The cells whose values the caller supplies, in that order.
    abstract Slots: Cell[]

    /// The cells whose non-zero values are built in. All others are zero.
    abstract Constants: struct (Cell * float)[]

    /// Doubles of scratch memory that `Moments` needs.
    abstract ScratchLength: int

    /// With E = (I − A)⁻¹, writes effects = E′ (m × m), covariance = E S E′ (m × m, both triangles) and means = E M.
    /// σ is the observed part of the last two; their rows are also the factors of its Jacobian.
    /// False where I − A is singular.
    abstract Moments:
        slots: ReadOnlySpan<float> *
        effects: Span<float> *
        covariance: Span<float> *
        means: Span<float> *
        stride: int *
        scratch: Span<float> ->
            bool

    /// From the output of `Moments`, writes one row for each slot: the derivatives of the p observed means, then of
    /// the observed covariances in the order (0,0), (1,0), (1,1), (2,0), …
    abstract Jacobian:
        effects: ReadOnlySpan<float> *
        covariance: ReadOnlySpan<float> *
        means: ReadOnlySpan<float> *
        stride: int *
        jacobian: Span<float> *
        jacobianStride: int ->
            unit

/// The compiled formulas by which a class model computes cells from its named parameters. Immutable.
type internal IFormulas =
    /// For each formula, the named parameters that it reads, numbered in order of declaration.
    abstract Arguments: int[][]

    /// Writes each formula's value, and its partial derivatives in the order of `Arguments`, formula after formula.
    abstract Evaluate: parameters: ReadOnlySpan<float> * values: Span<float> * derivatives: Span<float> -> unit
