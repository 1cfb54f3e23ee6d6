namespace SemFunctional.Core

#nowarn "9"

open System
open System.Numerics
open SemFunctional.Core.Simd

module internal Tridiagonal =
    /// Rows gain −v[i]·w − w[i]·v, the last reflection's update, and in the same pass product ← A·next.
    /// Only the lower triangle is kept, with the squares of one vector's width on the diagonal. `sums` is scratch memory.
    let private updateAndMultiply
        (a: Pointer)
        (stride: int)
        (size: int)
        (v: Pointer)
        (w: Pointer)
        (next: Pointer)
        (product: Pointer)
        (sums: Pointer)
        : unit =
        Jit.optimize ()
        let width = roundUp size
        clear product (min (width + lanes ()) stride)
        store sums (width - lanes ()) Vector<float>.Zero
        let mutable i = 0

        // An odd size takes a spent row along.
        while i < size do
            let upper, lower, square = a +> i * stride, a +> (i + 1) * stride, roundDown i
            let v0, w0, n0 = splat -(get v i), splat -(get w i), splat (get next i)
            let v1, w1, n1 = splat -(get v (i + 1)), splat -(get w (i + 1)), splat (get next (i + 1))
            let first = fma v0 (load w square) (fma w0 (load v square) (load upper square))
            let second = fma v1 (load w square) (fma w1 (load v square) (load lower square))
            store upper square first
            store lower square second
            let mutable sum0 = first * load next square
            let mutable sum1 = second * load next square
            let finish = nativeint square * 8n
            let mutable j = 0n

            while j < finish do
                let inline entries (row: Pointer) = load (Tiles.skip row j) 0
                let vj, wj, nj = entries v, entries w, entries next
                let x0 = fma v0 wj (fma w0 vj (entries upper))
                let x1 = fma v1 wj (fma w1 vj (entries lower))
                store (Tiles.skip upper j) 0 x0
                store (Tiles.skip lower j) 0 x1
                store (Tiles.skip product j) 0 (fma n1 x1 (fma n0 x0 (entries product)))
                sum0 <- fma x0 nj sum0
                sum1 <- fma x1 nj sum1
                j <- j + nativeint (8 * lanes ())

            put sums i (Vector.Sum sum0)
            put sums (i + 1) (Vector.Sum sum1)
            i <- i + 2

        addScaled 1.0 sums product width

    /// Householder reduction from the last row up. Writes the diagonal and the squared subdiagonal; spoils the matrix.
    let reduce (matrix: Matrix) (diagonal: float[]) (squares: float[]) : unit =
        Jit.optimize ()
        use a = fixed matrix.Data
        let stride = matrix.Stride
        // Five rows on the stack, from a vector boundary on.
        let room = NativeInterop.NativePtr.stackalloc<float> (5 * stride + 2 * lanes ())
        let work = room +> (int (-(NativeInterop.NativePtr.toNativeInt room / 8n)) &&& (lanes () - 1))
        clear work (5 * stride + lanes ())
        let mutable v = work
        let mutable w = work +> stride
        let mutable next = work +> 2 * stride
        let mutable product = work +> 3 * stride

        for last in matrix.Rows - 1 .. -1 .. 0 do
            let row, width = a +> last * stride, roundUp (last + 1)
            setScaled 1.0 row next width
            addScaled -(get v last) w next width
            addScaled -(get w last) v next width
            diagonal[last] <- get next last

            for j in last .. min (width + lanes ()) stride - 1 do
                put next j 0.0

            if last > 0 then
                let length = dot next next width
                squares[last - 1] <- length
                let norm = Math.CopySign(sqrt length, get next (last - 1))
                put next (last - 1) (get next (last - 1) + norm)
                let scale = if length > 1e-290 then 1.0 / sqrt (norm * get next (last - 1)) else 0.0
                setScaled scale next next width
                updateAndMultiply a stride last v w next product (work +> 4 * stride)
                addScaled (-0.5 * dot next product width) next product width
                let spentV = v
                let spentW = w
                v <- next
                w <- product
                next <- spentV
                product <- spentW

    /// One QL step without square roots on rows first..last, with Wilkinson's shift. It is Pal, Walker and Kahan's, with
    /// their p = u²/q and γ = uv/q. Then u′ = (d − shift)·u − e·v and q′ = u² + e·q, so no step waits for a division.
    let private sweep (d: Pointer) (e: Pointer) (first: int) (last: int) : unit =
        Jit.optimize ()
        let half = 0.5 * (get d (first + 1) - get d first)
        let shift = get d first - get e first / (half + Math.CopySign(sqrt (half * half + get e first), half))
        let mutable gamma = get d last - shift
        let mutable u = gamma
        let mutable v = 1.0
        let mutable q = 1.0
        // The last rotation's squared sine, over q.
        let mutable sine = 0.0
        let mutable i = last - 1

        while i >= first do
            let square = get e i
            let nextU = Double.MultiplyAddEstimate(get d i - shift, u, -(square * v))
            let nextQ = Double.MultiplyAddEstimate(square, q, u * u)
            let inverse = 1.0 / nextQ
            let nextGamma = nextU * u * inverse
            put e (i + 1) (sine * nextQ)
            put d (i + 1) (gamma + (get d i - nextGamma))
            sine <- square * q * inverse * inverse
            gamma <- nextGamma
            v <- u
            u <- nextU
            q <- nextQ

            if q < 1e-100 || q > 1e100 then
                let scale = sqrt inverse
                u <- u * scale
                v <- v * scale
                sine <- sine * q
                q <- 1.0

            i <- i - 1

        put e first (sine * u * u)
        put d first (shift + gamma)

    /// Overwrites the diagonal with the eigenvalues, for a matrix whose norm is about 1. False if they do not settle.
    let diagonalize (size: int) (diagonal: float[]) (squares: float[]) : bool =
        Jit.optimize ()
        use d = fixed diagonal
        use e = fixed squares
        // Dropping an entry moves an eigenvalue by at most its size, 1e-13, and nearly always by about its square.
        let negligible = 1e-26
        let mutable budget = 40 * size
        let mutable first = 0

        while first < size - 1 && budget > 0 do
            let mutable last = first

            while last < size - 1 && not (get e last <= negligible) do
                last <- last + 1

            if last = first then
                first <- first + 1
            else
                sweep d e first last
                put e last 0.0
                budget <- budget - 1

        budget > 0

module internal SymmetricEigenvalues =
    /// `reduce` writes the diagonal and the squared subdiagonal of a tridiagonal matrix with the same eigenvalues.
    let descendingBy (reduce: Matrix -> float[] -> float[] -> unit) (matrix: Matrix) : float[] =
        Jit.optimize ()
        let size, norm = matrix.Rows, sqrt (Matrix.sumOfSquares matrix)
        let values, squares = Array.zeroCreate size, Array.zeroCreate (size + 1)

        if norm <> 0.0 then
            Matrix.scale (-1.0 / norm) matrix
            reduce matrix values squares

            if not (Double.IsFinite norm && Tridiagonal.diagonalize size values squares) then
                Refuse.With(ErrorKind.Computation, "The eigenvalues could not be computed: the matrix is not finite.")

            Array.Sort values

            for i in 0 .. size - 1 do
                values[i] <- -norm * values[i]

        values

    /// The eigenvalues of a symmetric matrix, without vectors. Spoils the matrix.
    let descending (matrix: Matrix) : float[] = descendingBy Tridiagonal.reduce matrix
