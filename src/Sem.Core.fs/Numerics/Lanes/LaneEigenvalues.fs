/// The eigenvalues of symmetric matrices in lanes, each given by its lower triangle.
module internal SemFunctional.Core.LaneEigenvalues

#nowarn "9"

open System.Numerics
open SemFunctional.Core.Simd
open SemFunctional.Core.Lane

/// A gains vw′ + wv′, the last reflection's update, and in the same pass product ← A·next.
/// An odd size takes a spent row along, in which `next` is zero.
let private updateAndMultiply
    (a: Pointer)
    (stride: int)
    (size: int)
    (v: Pointer)
    (w: Pointer)
    (next: Pointer)
    (product: Pointer)
    : unit =
    Jit.optimize ()

    for pair in 0 .. (size - 1) / 2 do
        let i = 2 * pair
        let upper, lower = a ++ i * stride, a ++ (i + 1) * stride
        let v0, w0, n0 = read v i, read w i, read next i
        let v1, w1, n1 = read v (i + 1), read w (i + 1), read next (i + 1)
        let first = fma (v0 + v0) w0 (read upper i)
        let between = fma v1 w0 (fma w1 v0 (read lower i))
        let second = fma (v1 + v1) w1 (read lower (i + 1))
        write upper i first
        write lower i between
        write lower (i + 1) second
        let mutable sum0 = fma first n0 (between * n1)
        let mutable sum1 = fma between n0 (second * n1)

        for j in 0 .. i - 1 do
            let vj, wj, nj = read v j, read w j, read next j
            let x0 = fma v0 wj (fma w0 vj (read upper j))
            let x1 = fma v1 wj (fma w1 vj (read lower j))
            write upper j x0
            write lower j x1
            write product j (fma n1 x1 (fma n0 x0 (read product j)))
            sum0 <- fma x0 nj sum0
            sum1 <- fma x1 nj sum1

        write product i sum0
        write product (i + 1) sum1

/// Householder reduction from the last row up, to the diagonal d and the squared subdiagonal e.
/// `work` has four rows of zeros, `width` apart.
let private reduce
    (a: Pointer)
    (stride: int)
    (size: int)
    (d: Pointer)
    (e: Pointer)
    (work: Pointer)
    (width: int)
    : unit =
    Jit.optimize ()

    for last in size - 1 .. -1 .. 0 do
        let row, turn = a ++ last * stride, 2 * (last &&& 1)
        let v, w = work ++ turn * width, work ++ (turn + 1) * width
        let next, product = work ++ (2 - turn) * width, work ++ (3 - turn) * width
        let vLast, wLast = read v last, read w last
        let mutable length = Lanes.Zero
        write d last (fma (vLast + vLast) wLast (read row last))
        write next last Lanes.Zero

        for j in 0 .. last - 1 do
            let entry = fma vLast (read w j) (fma wLast (read v j) (read row j))
            write next j entry
            length <- fma entry entry length

        if last > 0 then
            let head = read next (last - 1)
            let norm = Vector.SquareRoot length ||| (head &&& splat -0.0)
            write e (last - 1) length
            write next (last - 1) (head + norm)

            let scale =
                (splat 1.0 / Vector.SquareRoot(norm * (head + norm)))
                &&& Vector.GreaterThan<float>(length, splat 1e-290)

            for j in 0 .. last - 1 do
                write next j (scale * read next j)

            updateAndMultiply a stride last v w next product
            let mutable along = Lanes.Zero

            for j in 0 .. last - 1 do
                along <- fma (read next j) (read product j) along

            for j in 0 .. last - 1 do
                write product j (splat 0.5 * along * read next j - read product j)

/// A power of two within a factor of two of 1/√x.
let inline private nearInverseRoot (x: Lanes) : Lanes =
    let halved = Vector.ShiftRightLogical(Vector.AsVectorInt64 x, 53)
    Vector.AsVectorDouble(Vector.ShiftLeft(Vector<int64>(1534L) - halved, 52))

/// The QL steps of `Tridiagonal.sweep`. All lanes work at the same eigenvalue, and one that has it keeps its entries.
/// A lane that breaks down or does not settle ends with a NaN.
let private diagonalize (size: int) (d: Pointer) (e: Pointer) : unit =
    Jit.optimize ()
    let mutable negligible = Lanes.Zero

    for i in 0 .. size - 1 do
        negligible <- fma (splat 1e-26 * read d i) (read d i) negligible

    for first in 0 .. size - 2 do
        let mutable sweeps = 0

        while sweeps < 40 && Vector.GreaterThanAny(read e first, negligible) do
            let moves = Vector.GreaterThan<float>(read e first, negligible)

            let inline update (target: Pointer) (i: int) (value: Lanes) =
                write target i (Vector.ConditionalSelect(moves, value, read target i))

            let half = splat 0.5 * (read d (first + 1) - read d first)
            let root = Vector.SquareRoot(fma half half (read e first)) ||| (half &&& splat -0.0)
            let shift = read d first - read e first / (half + root)
            let mutable gamma = read d (size - 1) - shift
            let mutable u = gamma
            let mutable v = Lanes.One
            let mutable q = Lanes.One
            let mutable sine = Lanes.Zero

            for i in size - 2 .. -1 .. first do
                let square, entry = read e i, read d i
                let nextU, nextQ = fma (entry - shift) u -(square * v), fma square q (u * u)
                let inverse = Lanes.One / nextQ
                let nextGamma = nextU * u * inverse
                update e (i + 1) (sine * nextQ)
                update d (i + 1) (gamma + (entry - nextGamma))
                sine <- square * q * inverse * inverse
                gamma <- nextGamma
                v <- u
                u <- nextU
                q <- nextQ

                if i &&& 3 = 0 then
                    let scale = nearInverseRoot q
                    u <- u * scale
                    v <- v * scale
                    q <- q * (scale * scale)
                    sine <- sine / (scale * scale)

            update e first (sine * u * u)
            update d first (shift + gamma)
            sweeps <- sweeps + 1

        write
            d
            first
            (Vector.ConditionalSelect(Vector.LessThanOrEqual<float>(read e first, negligible), read d first, splat nan))

/// Room for the eigenvalues of this order, which are left in the first row.
let room (size: int) : LaneMatrix = LaneMatrix(6, size + 1)

/// The eigenvalues, in no order, of `size` rows and columns from `first` on. Spoils the matrix.
let compute (matrix: LaneMatrix) (first: int) (size: int) (room: LaneMatrix) : unit =
    room.Data.Clear()
    use a = fixed matrix.Data
    use d = fixed room.Data
    let e = d ++ room.Stride
    reduce (a ++ (first * matrix.Stride + first)) matrix.Stride size d e (e ++ room.Stride) room.Stride
    diagonalize size d e
