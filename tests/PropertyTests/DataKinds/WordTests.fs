/// Answers as words, dummies, and ranges of columns.
module PropertyTests.DataKinds.WordTests

open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

let private scale = [ "never"; "seldom"; "often" ]
let private ranks = normal 1 240 |> Array.take 4 |> Array.map (cut [ -0.5; 0.5 ] >> Array.map ((+) 1.0))
let private age = (normal 1 240)[4]
let private towns = Array.init 240 (fun row -> [| "Oslo"; "bergen"; "Voss" |][row * 7 % 11 % 3])

let private dummy (town: string) : float[] =
    towns |> Array.map (fun own -> if own = town then 1.0 else 0.0)

let private numbers =
    Dataset.ofColumns
        [
            yield! ranks |> Array.mapi (fun j column -> $"q{j + 1}", column)
            "age", age
            for town in [ "Oslo"; "bergen"; "Voss" ] do
                town, dummy town
        ]
    |> ok

let private wordsWith (last: string option) : Dataset =
    let spell (row: int) (rank: float) =
        if row = 239 && last.IsSome then last.Value
        elif row % 2 = 0 then scale[int rank - 1]
        else " " + scale[int rank - 1].ToUpperInvariant()

    Array.indexed ranks
    |> Array.fold
        (fun data (j, column) -> ok (Dataset.withText $"q{j + 1}" (Array.mapi spell column) data))
        (Dataset.ofColumns [ "age", age ] |> Result.bind (Dataset.withText "town" towns) |> ok)

let private words = wordsWith None |> Recode.levels [] scale |> ok

let private tryOn (data: Dataset) (options: FitOptions) (syntax: string) : Result<Fit, SemError> =
    Model.parse syntax |> Result.bind (Fit.estimate options data)

let private assertSame (expected: Result<Fit, SemError>) (actual: Result<Fit, SemError>) : unit =
    assertAllClose 1e-9 ((ok expected).Statistic :: values (ok expected)) ((ok actual).Statistic :: values (ok actual))

[<Fact>]
let ``words in a stated order give the fit of their ranks, and stay as labels`` () =
    for options in [ FitOptions.defaults; FitOptions.withOrdered [ "q1-q4" ] FitOptions.defaults ] do
        let worded = tryOn words options "f =~ q1-q4"
        assertSame (tryOn numbers options "f =~ q1 + q2 + q3 + q4") worded
        Assert.Equal<(float * string) list>(List.zip [ 1.0; 2.0; 3.0 ] scale, snd ((ok worded).ValueLabels[3]))

[<Fact>]
let ``an answer that is no level is named with its row, unless it is declared missing`` () =
    let data = wordsWith (Some "refused")
    assertRefusal [ "'q2'"; "'refused' in row 240" ] (Recode.levels [ "q2-q4" ] scale data)
    let unnamed = ok (Recode.levels [] scale data)
    assertRefusal [ "'q1'"; "'refused' in row 240" ] (tryOn unnamed FitOptions.defaults "f =~ q1-q4")

    let declared =
        Recode.missing [ "q1-q4" ] [ "Refused" ] unnamed |> Result.bind (Recode.levels [] scale) |> ok

    let result = ok (tryOn declared FitOptions.defaults "f =~ q1-q4")
    Assert.Equal(239, result.SampleSize)
    Assert.DoesNotContain(result.Warnings, fun warning -> warning.Contains "refused")
    assertRefusal [ "holds text"; "Recode.levels" ] (tryOn data FitOptions.defaults "f =~ q1-q4")
    assertRefusal [ "No column of text" ] (Recode.levels [] [ "yes"; "no" ] data)
    assertRefusal [ "none twice" ] (Recode.levels [] [ "often"; "Often" ] data)

[<Fact>]
let ``a text predictor gives the fit of its dummies, against the first level or a chosen one`` () =
    let on (data: Dataset) (predictors: string) =
        tryOn data FitOptions.defaults ("f =~ q1-q4; f ~ " + predictors)

    assertSame (on numbers "Oslo + Voss + age + age:Oslo + age:Voss") (on words "town + age + age:town")
    Assert.Equal<(string * string) list>([ "town", "bergen" ], (ok (on words "town")).ReferenceLevels)
    Assert.Equal<string list>([ "town[Oslo]"; "town[Voss]" ], (ok (on words "town")).Variables[4..])
    assertSame (on numbers "bergen + Voss") (on (ok (Recode.reference "town" "oslo" words)) "town")
    assertSame (on numbers "b*Oslo + b*Voss") (on words "b*`town[Oslo]` + b*`town[Voss]`")
    assertSame (on numbers "0*Oslo + 0*Voss") (on words "0*town")
    assertRefusal [ "2 dummies"; "`town[Oslo]`" ] (on words "b*town")
    assertRefusal [ "never holds 'Bodø'"; "'Voss'" ] (Recode.reference "town" "Bodø" words)
    assertRefusal [ "right of '~'" ] (on (ok (Recode.reference "q1" "never" words)) "age")

[<Fact>]
let ``only the levels of usable rows get a dummy, and doubtful levels are refused`` () =
    let on (labels: string[]) =
        let data =
            Dataset.ofColumns [ "y", Array.updateAt 0 nan age ]
            |> Result.bind (Dataset.withText "town" labels)
            |> ok

        tryOn data FitOptions.defaults "y ~ town"

    Assert.Equal<(string * string) list>(
        [ "town", "bergen" ],
        (ok (on (Array.updateAt 0 "Alta" towns))).ReferenceLevels
    )

    assertRefusal [ "'oslo'"; "letter case" ] (on (Array.updateAt 1 "oslo" towns))
    assertRefusal [ "239 different values" ] (on (Array.init 240 (fun row -> $"id{row}")))
    assertRefusal [ "holds text" ] (on (Array.init 240 (fun row -> $"{row % 5}")))

[<Fact>]
let ``new rows are scored with the words of the fit, and a new level is refused`` () =
    let scores (fitted: Dataset) (predictors: string) (data: Dataset) =
        tryOn fitted FitOptions.defaults ("f =~ q1-q4; f ~ " + predictors)
        |> Result.bind (Scores.factors ScoreMethod.Regression data)
        |> Result.map (fun table -> snd table.Values.Head)

    assertAllClose 1e-9 (ok (scores numbers "Oslo + Voss" numbers)) (ok (scores words "town" (wordsWith None)))

    assertRefusal
        [ "'Alta' in row 3" ]
        (scores words "town" (ok (Dataset.withText "town" (Array.updateAt 2 "Alta" towns) numbers)))

    assertRefusal
        [ "not those of the fit" ]
        (scores words "town" (ok (Recode.levels [] (List.rev scale) (wordsWith None))))

[<Theory>]
[<InlineData("q1 q10 q2 note q3", "q1-q3", "q1 q2 q3")>]
[<InlineData("a08_t1 a09_t1 a10_t1", "A08_T1-a10_t1", "a08_t1 a09_t1 a10_t1")>]
[<InlineData("A4 A5 C1 C2 E1", "A5-C2", "A5 C1 C2")>]
[<InlineData("t1 t2 t3 t1-t3", "t1-t3", "t1-t3")>]
[<InlineData("q-1 q-2 q-3", "q-1-q-3", "q-1 q-2 q-3")>]
let ``a range runs by its numbers, else in the order of the data, and a name goes first``
    (names: string, item: string, expected: string)
    =
    Assert.Equal(expected, String.concat " " (ColumnRange.expand (names.Split ' ') [ item ]))

[<Theory>]
[<InlineData("q1 q2 q4", "q1-q4", "'q3'")>]
[<InlineData("q1 q2 q4", "q1-q9", "no column 'q9'")>]
[<InlineData("q3 q2 q1", "q3-q1", "backwards")>]
[<InlineData("a c a-b b-c", "a-b-c", "several ways")>]
let ``a doubtful range is refused`` (names: string, item: string, cause: string) =
    assertRefusal [ cause ] (Refusal.catch (fun () -> ColumnRange.places "here" (names.Split ' ') [ item ]))

[<Fact>]
let ``in a model a range is a whole term of three or more numbered names`` () =
    let observed (syntax: string) =
        Model.parse syntax |> Result.map (_.ObservedVariables >> String.concat " ")

    Assert.Equal("y1 y2 y3 z x08 x09 x10", ok (observed "y1-y3 ~ z + x08-x10"))
    Assert.Equal("y x z", ok (observed "y ~ a1*x + a3*z; d := a1-a3"))

    for syntax in [ "y ~ x1-x2"; "y ~ x1 - x5"; "y ~ b*x1-x5"; "y ~ x1-z5"; "y ~ x5-x1" ] do
        assertRefusal [ "joined by '+'" ] (observed syntax)

    assertRefusal [ "Too many" ] (observed "f =~ x1-x2000000000")
