namespace SemFunctional.Core

/// The discrepancy that a fit minimizes.
type Estimator =
    /// Normal-theory maximum likelihood.
    | ML = 0
    /// Generalized least squares: the normal-theory weight at S.
    | GLS = 1
    /// Unweighted least squares.
    | ULS = 2
    /// Diagonally weighted least squares: diag(Γ)⁻¹.
    | DWLS = 3
    /// Weighted least squares, or ADF: Γ⁻¹.
    | WLS = 4
