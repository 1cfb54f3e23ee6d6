/// Algorithm 2 of the paper: bootstrap tests of statements about the eigenvalues of UΓ.
module internal SemFunctional.Core.EigenvalueBootstrap

/// log (λ₁ + λ_d)² − log 4λ₁λ_d
let satorraBentlerDeviation (eigenvalues: float[]) : float =
    let first, last = eigenvalues[0], Array.last eigenvalues
    log ((first + last) * (first + last) / (4.0 * first * last))

/// Σ (λ − log λ − 1)
let asymptoticDeviation (eigenvalues: float[]) : float =
    eigenvalues |> Array.sumBy (fun value -> value - log value - 1.0)

/// d·log mean(λ) − Σ log λ. The paper gives it for λ = 1, but it is zero wherever the λ are equal.
let publishedDeviation (eigenvalues: float[]) : float =
    float eigenvalues.Length * log (Grouping.mean eigenvalues) - Array.sumBy log eigenvalues

/// All three h. The first ignores scale, so the factor c in the paper's A does not matter.
let private deviations (eigenvalues: float[]) : float[] =
    [| satorraBentlerDeviation; asymptoticDeviation; publishedDeviation |]
    |> Array.map (fun h -> if Array.last eigenvalues > 0.0 then h eigenvalues else infinity)

/// For each group, the rows of plain moments (Γ·combinations′)′.
let private timesGamma (frame: Frame) (combinations: Matrix[]) : Matrix[] =
    let ofGroup (group: Discrepancy) (rows: Matrix) =
        let gamma = Matrix(rows.Columns, rows.Columns)
        Gamma.ofMoments gamma group.Block group.Moments
        Products.product rows gamma

    Array.map2 ofGroup frame.Groups combinations

/// The two factors of A₁ = RΛ^−½·Λ⁻¹R′Γ by group, where R = W′B′Q holds the right eigenvectors of UΓ, and BΓB′ = QΛQ′.
let normalizers (trial: Trial) : Matrix[] * Matrix[] =
    let subspace = Trial.range trial
    let eigenvalues, vectors = Decompositions.symmetricEigen (Sandwich.covariance false subspace)
    let frame, basis = subspace.Enter(), subspace.Basis

    let scaled (power: float) =
        let rows =
            Products.product
                (Matrix.init vectors.Rows vectors.Rows (fun i j -> eigenvalues[i] ** power * vectors[i, j]))
                basis

        frame.Groups
        |> Array.mapi (fun index group ->
            let part = frame.Part(rows, index)
            group.Whitener.Adjoint part
            part)

    scaled -0.5, timesGamma frame (scaled -1.5)

/// The real parts of the d non-zero eigenvalues of W* = A₁·U*Γ*·A₁, which are those of a d × d matrix.
let normalizedSpectrum (right: Matrix[], left: Matrix[]) (trial: Trial) : float[] =
    let subspace = Trial.range trial
    let frame, basis = subspace.Enter(), subspace.Basis


    // Each row x ↦ B*W*x
    let project (parts: Matrix[]) =
        let projected = Matrix(parts[0].Rows, basis.Rows)

        for index, part in Array.indexed parts do
            frame.Groups[index].Whitener.Apply part
            Products.addProduct projected 1.0 part (Matrix.transpose (frame.Part(basis, index)))

        projected

    Products.product (project (Array.map Matrix.copy left)) (Matrix.transpose (project (timesGamma frame right)))
    |> GeneralEigenvalues.realParts
    |> Option.defaultWith Objective.singular

/// For each h, its value at the sample's eigenvalues and the share of draws from the sample in which that of W* is larger.
let run (options: BootstrapOptions) (subject: Subject) (eigenvalues: float[]) : (float * float)[] * Draws<float[]> =
    let draws =
        Draws.fromSample options subject (normalizedSpectrum (normalizers (Subject.trial subject)) >> deviations)

    let test (observed: float) (drawn: float[]) =
        observed, Draws.exceeding observed drawn

    Array.map2 test (deviations eigenvalues) (Array.transpose draws.Results), draws
