namespace SemFunctional.Core

#nowarn "9"

open System.Buffers
open Microsoft.FSharp.NativeInterop
open SemFunctional.Core.Simd

/// A part of a matrix: its entry (i, k) lies at First + i·Down + k·Across.
[<Struct; NoEquality; NoComparison>]
type internal Part = { Of: Matrix; First: int; Down: int; Across: int }

module internal Part =
    /// The part that begins at this entry.
    let at (matrix: Matrix) (row: int) (column: int) : Part =
        {
            Of = matrix
            First = row * matrix.Stride + column
            Down = matrix.Stride
            Across = 1
        }

    let transposed (part: Part) : Part =
        { part with Down = part.Across; Across = part.Down }

    /// target ← source′, for a source of this size.
    let transposeInto (target: Part) (source: Part) (rows: int) (columns: int) : unit =
        use from = fixed source.Of.Data
        use into = fixed target.Of.Data
        Transposition.transpose (from +> source.First) source.Down (into +> target.First) target.Down rows columns

/// C ← C + Factor · AB on parts of matrices. Only A may be transposed, and rows of C are written in whole vectors.
[<NoEquality; NoComparison>]
type internal PartProduct =
    {
        C: Part
        Factor: float
        A: Part
        B: Part
        Rows: int
        Depth: int
        /// The columns that a row of C needs, which never fall from one row to the next. It may get a few more.
        Columns: int -> int
    }

/// Products too large for the nearest caches. Each entry is summed by one thread in a fixed order, so the result
/// does not depend on the number of threads.
module internal Panels =
    /// The entries of B that stay in the second-level cache.
    [<Literal>]
    let private Kept = 30_720

    /// The most rows and columns of C that a thread takes at a time: whole tiles on every processor.
    [<Literal>]
    let private Rows = 384

    [<Literal>]
    let private Columns = 240

    /// From so many multiply-adds on, a product is worth more threads.
    [<Literal>]
    let private Shared = 1e8

    let rectangle
        (c: Part)
        (factor: float)
        (a: Part)
        (b: Part)
        (struct (rows, columns, depth): struct (int * int * int))
        : PartProduct =
        {
            C = c
            Factor = factor
            A = a
            B = b
            Rows = rows
            Depth = depth
            Columns = (fun _ -> columns)
        }

    /// The same up to the diagonal, on which the first row of C has its column `diagonal`.
    let lower (diagonal: int) (product: PartProduct) : PartProduct =
        { product with
            Columns = fun row -> min (product.Columns row) (diagonal + row + 1)
        }

    /// Copies rows of B into strips as wide as a tile, one after the other, so that the tiles read straight on.
    let private pack (strips: Pointer) (b: Pointer) (stride: int) (depth: int) (columns: int) : unit =
        Jit.optimize ()
        let width, whole = Tiles.width (), columns / Tiles.width ()

        for k in 0 .. depth - 1 do
            let mutable source = b +> k * stride
            let mutable target = strips +> k * width
            prefetch (source +> 8 * stride) columns

            for _ in 1..whole do
                for third in 0 .. width / (3 * lanes ()) - 1 do
                    let j = 3 * third * lanes ()
                    store target j (load source j)
                    store target (j + lanes ()) (load source (j + lanes ()))
                    store target (j + 2 * lanes ()) (load source (j + 2 * lanes ()))

                source <- source +> width
                target <- target +> depth * width

            setScaled 1.0 source target (columns - whole * width)

    let private gather (target: Pointer) (a: Pointer) (across: int) (depth: int) : unit =
        Jit.optimize ()

        for k in 0 .. depth - 1 do
            NativePtr.copyBlock (target +> 4 * k) (a +> k * across) 4

    /// The rows from `top` and the columns from `left` on, as many as a thread takes.
    let private addBlock (product: PartProduct) (top: int) (left: int) : unit =
        Jit.optimize ()
        let a, b, c, bottom = product.A, product.B, product.C, min product.Rows (top + Rows)
        let columns = min Columns (roundUp (product.Columns(bottom - 1)) - left)
        // The pool of bytes is compiled ahead.
        let room = ArrayPool<byte>.Shared.Rent(8 * (Kept + 16))
        use dataA = fixed a.Of.Data
        use dataB = fixed b.Of.Data
        use dataC = fixed c.Of.Data
        use unaligned = fixed room

        let strips, width =
            NativePtr.ofNativeInt<float> ((NativePtr.toNativeInt unaligned + 63n) &&& -64n), Tiles.width ()

        let deepest = Kept / Tiles.PanelDepth / ((columns + width - 1) / width * width) * Tiles.PanelDepth
        // The entries of a transposed A lie far apart, and are gathered first.
        let isGathered, gathered = a.Down = 1, NativePtr.stackalloc<float> (4 * Tiles.PanelDepth)
        let mutable tile = Tiles.create product.Factor (if isGathered then 4 else a.Across) width c.Down

        for first in 0..deepest .. product.Depth - 1 do
            let depth = min deepest (product.Depth - first)
            pack strips (dataB +> (b.First + first * b.Down + left)) b.Down depth columns

            for i in top..4 .. bottom - 1 do
                Tiles.setRows &tile (bottom - i) a.Down
                let needed = min columns (roundUp (product.Columns(i + tile.Height - 1)) - left)
                let mutable k = 0

                while k < depth && needed > 0 do
                    tile.Depth <- min Tiles.PanelDepth (depth - k)
                    tile.A <- dataA +> (a.First + i * a.Down + (first + k) * a.Across)

                    if isGathered then
                        gather gathered tile.A a.Across tile.Depth
                        tile.A <- gathered

                    let mutable j = 0

                    while j < needed do
                        tile.B <- strips +> (j * depth + k * width)
                        tile.C <- dataC +> (c.First + i * c.Down + left + j)

                        if k = 0 then
                            for row in 4..7 do
                                prefetch (tile.C +> row * c.Down) width

                        Tiles.run &tile (needed - j)
                        j <- j + width

                    k <- k + Tiles.PanelDepth

        ArrayPool<byte>.Shared.Return room

    let add (product: PartProduct) : unit =
        let corners, columns = ResizeArray<int>(), product.Columns(max 0 (product.Rows - 1))

        // The widest blocks come first.
        for block in (product.Rows + Rows - 1) / Rows - 1 .. -1 .. 0 do
            for left in 0..Columns .. product.Columns(min product.Rows ((block + 1) * Rows) - 1) - 1 do
                corners.Add(block * Rows)
                corners.Add left

        let isLarge = float product.Rows * float columns * float product.Depth > Shared
        Workers.spread isLarge (corners.Count / 2) (fun job -> addBlock product corners[2 * job] corners[2 * job + 1])
