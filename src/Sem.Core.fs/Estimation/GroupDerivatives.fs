namespace SemFunctional.Core

/// The derivatives of one group's F(θ) and σ(θ), in the coordinates that the group uses, on one thread.
/// All are at the θ where the group's discrepancy was last evaluated, and may be asked for in any order.
[<AbstractClass>]
type internal GroupDerivatives() =
    /// Forgets what was derived at the last θ.
    abstract Moved: unit -> unit

    /// Writes ∂F/∂θ.
    abstract Gradient: target: float[] -> unit

    /// Writes the expected Hessian, 2Δ′VΔ, times a weight.
    abstract Information: weight: float * target: Matrix -> unit

    /// Writes the exact Hessian times a weight; false where it is not known.
    abstract Hessian: weight: float * target: Matrix -> bool

    /// Writes (WΔ)′.
    abstract WhitenedJacobian: target: Matrix -> unit

    /// Writes (WΔ)′x, for one row x of whitened moments.
    abstract Pull: whitened: Matrix * target: float[] -> unit

    /// Writes WΔ·t as one row of whitened moments.
    abstract Push: direction: float[] * target: Matrix -> unit

    /// Where Δ is factored: a way from whitened rows of data y to (WΔ)′(y, vech yy′ − its mean), without forming either.
    abstract RowScores: (Matrix -> Matrix -> unit) option

    default _.RowScores = None
