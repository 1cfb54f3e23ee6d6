module PropertyTests.KernelProperties

open FsCheck.FSharp
open FsCheck.Xunit
open MathNet.Numerics.LinearAlgebra
open Xunit
open SemFunctional.Core

let private ours (matrix: Dense.M) = Matrix.ofArray2D (matrix.ToArray())

let private theirs (matrix: SemFunctional.Core.Matrix) =
    Dense.build.Dense(matrix.Rows, matrix.Columns, fun i j -> matrix[i, j])

let private assertSame (expected: Dense.M) actual =
    assertAllClose 1e-9 (expected.Enumerate()) ((theirs actual).Enumerate())

/// Sizes on both sides of every vector width, tile and panel.
let private forSizes (check: int -> int -> int -> unit) =
    Prop.forAll
        (Arb.fromGen (Gen.zip3 (Gen.choose (1, 40)) (Gen.choose (1, 70)) (Gen.choose (1, 300))))
        (fun (a, b, c) -> check a b c)

[<Property>]
let ``products equal MathNet's`` () =
    forSizes (fun rows columns depth ->
        let a, b = Dense.build.Random(rows, depth, rows), Dense.build.Random(depth, columns, depth)
        assertSame (a * b) (Products.product (ours a) (ours b))
        assertSame (a * a.Transpose()) (Products.gram (ours a)))

[<Theory>]
[<InlineData(33, 7, 700)>]
[<InlineData(401, 251, 131)>]
[<InlineData(790, 490, 270)>]
let ``products in panels equal MathNet's, and have the same bits on one thread`` (rows: int, columns: int, depth: int) =
    let a, b = Dense.build.Random(rows, depth, rows), Dense.build.Random(depth, columns, depth)
    let shared, alone = Products.product (ours a) (ours b), ref (Matrix(0, 0))

    Workers.run 1 1 System.Threading.CancellationToken.None ignore (fun () _ ->
        alone.Value <- Products.product (ours a) (ours b))

    assertSame (a * b) shared
    assertSame (a * a.Transpose()) (Products.gram (ours a))
    Assert.True(shared.Data.ToArray() = alone.Value.Data.ToArray())

[<Theory>]
[<InlineData 5>]
[<InlineData 121>]
[<InlineData 203>]
let ``large factors invert, solve and whiten, and name the row at which they fail`` (size: int) =
    let root, other = Dense.build.Random(2 * size, size, 1), Dense.build.Random(size, size - 2, 2)
    let matrix = root.TransposeThisAndMultiply root

    let upper, lower, solved =
        (Cholesky.tryFactor (ours matrix)).Value, matrix.Cholesky().Factor, ours other

    Cholesky.solveLower upper solved
    assertSame (lower.Transpose()) upper
    assertSame (lower.Inverse()) (Cholesky.lowerInverse upper)
    assertSame (lower.Solve other) solved

    for w in [ lower.Inverse().Transpose(); other ] do
        let result = Matrix(w.ColumnCount, w.ColumnCount)
        Products.congruence result (ours matrix) (ours w) (Matrix(w.ColumnCount, size))
        assertSame (w.Transpose() * matrix * w) result

    root.SetColumn(size - 2, root.Column 0 + root.Column 1)
    Assert.Equal(size - 2, Cholesky.factorUntil 1e-11 (ours (root.TransposeThisAndMultiply root)))

[<Property>]
let ``normals in a batch are those that a stream gives one by one`` () =
    forSizes (fun before count seed ->
        let single, batch = RandomStream(int64 seed), RandomStream(int64 seed)
        let first, second = Array.zeroCreate (before - 1), Array.zeroCreate count
        batch.Normals(System.Span first)
        batch.Normals(System.Span second)

        assertAllClose
            1e-14
            (Array.init (before + count) (fun _ -> single.Normal()))
            [ yield! first; yield! second; batch.Normal() ])

[<Property>]
let ``transposing, mirroring and symmetrizing equal MathNet's`` () =
    forSizes (fun rows size seed ->
        let wide, square = Dense.build.Random(rows, size, seed), Dense.build.Random(size, size, seed)
        let mirrored, summed = ours square, ours square
        Matrix.mirror mirrored
        Matrix.addTranspose summed
        assertSame (wide.Transpose()) (Matrix.transpose (ours wide))
        assertSame (square.LowerTriangle() + square.StrictlyLowerTriangle().Transpose()) mirrored
        assertSame (square + square.Transpose()) summed)

[<Property>]
let ``a product leaves the padding of its rows zero`` () =
    forSizes (fun rows columns depth ->
        let a, b = Dense.build.Random(rows, depth, rows), Dense.build.Random(depth, columns, depth)
        assertClose 1e-9 ((a * b).FrobeniusNorm() ** 2.0) (Matrix.sumOfSquares (Products.product (ours a) (ours b))))

[<Property>]
let ``the Cholesky factor inverts, solves and gives the determinant`` () =
    forSizes (fun _ size extra ->
        let root = Dense.build.Random(2 * size + extra, size, extra)
        let matrix = root.TransposeThisAndMultiply root
        let upper = (Cholesky.tryFactor (ours matrix)).Value
        assertSame (matrix.Inverse()) (Cholesky.inverse upper)
        assertClose 1e-10 (matrix.Cholesky().DeterminantLn) (Cholesky.logDeterminant upper)
        assertClose 1e-9 matrix[0, 0] (Cholesky.inverseForm upper (matrix.Row(0).ToArray())))

[<Property>]
let ``eigenvalues equal MathNet's, at any rank`` () =
    forSizes (fun rank size seed ->
        let root, general = Dense.build.Random(rank, size, seed), Dense.build.Random(size, size, seed)
        let symmetric = root.TransposeThisAndMultiply root
        let expected = symmetric.Evd(Symmetricity.Symmetric).EigenValues |> Seq.map _.Real |> Seq.sortDescending
        assertAllClose 1e-10 expected (SymmetricEigenvalues.descending (ours symmetric))
        assertAllClose 1e-7 (Dense.eigenvalues size general) (GeneralEigenvalues.realParts (ours general)).Value)

[<Theory>]
[<InlineData 3>]
[<InlineData 21>]
[<InlineData 600>]
let ``eigenvalues of second differences are 2 + 2 cos(kπ over n + 1)`` (size: int) =
    let matrix = Matrix.init size size (fun i j -> max 0.0 (2.0 - float (abs (i - j))))
    let expected = [ for k in 1..size -> 2.0 + 2.0 * cos (float k * System.Math.PI / float (size + 1)) ]
    assertAllClose 1e-12 expected (SymmetricEigenvalues.descending matrix)

[<Property>]
let ``eigenvalues that are clustered or span twelve orders keep their absolute accuracy`` () =
    forSizes (fun clusters size seed ->
        let expected =
            Array.init size (fun k ->
                10.0 ** (-12.0 * float (k % clusters) / float clusters) * (1.0 + 1e-11 * float k))

        let rotation = Dense.build.Random(size, size, seed).QR().Q
        let matrix = rotation * Dense.build.DenseOfDiagonalArray expected * rotation.Transpose()
        assertAllClose 1e-12 (Array.sortDescending expected) (SymmetricEigenvalues.descending (ours matrix)))

[<Fact>]
let ``eigenvalues of a diagonal matrix with ties and zeros are its entries`` () =
    let entries = [| 2.0; 0.0; 2.0; -1.0; 2.0; 0.0 |]

    assertAllClose
        1e-14
        (Array.sortDescending entries)
        (SymmetricEigenvalues.descending (ours (Dense.build.DenseOfDiagonalArray entries)))

[<Property>]
let ``the complement is orthonormal, and compressing equals projecting on it`` () =
    forSizes (fun rank rest seed ->
        let rows, root =
            Dense.build.Random(rank, rank + rest, seed), Dense.build.Random(rank + rest, rank + rest, seed + 1)

        let space, basis, compressed =
            RowSpace(rank, rank + rest), Matrix.buffer rest (rank + rest), Matrix.buffer rest rest

        Assert.True(space.Factor(ours rows))
        space.Complement basis
        space.Compress(compressed, ours (root * root.Transpose()))
        assertSame (Dense.build.DenseIdentity rest) (Products.gram basis)
        assertSame (Dense.build.Dense(rest, rank)) (Products.product basis (ours (rows.Transpose())))
        assertSame (theirs basis * root * root.Transpose() * (theirs basis).Transpose()) compressed)
