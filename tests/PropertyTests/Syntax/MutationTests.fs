module PropertyTests.Syntax.MutationTests

open System
open System.IO
open FsCheck.FSharp
open FsCheck.Xunit
open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.Syntax.Tables

let private samples =
    Directory.GetFiles(referencePath "models", "*.lav", SearchOption.AllDirectories)
    |> Array.sort
    |> Array.map File.ReadAllText

let private fragments =
    "=~ ~ ~~ ~1 | ~*~ := == <~ <- = + - * / ^ ? : ( ) , ; # ! ' \" ` \\ \\n \n \r \t \000 \u200B \u200C \u0303 \u02DC c( start( label( "
    + "equal( exp( NA NA* 0 1 .5 1e 1e400 a b a* c(a,b)* c(1,NA)* equal('visual=~x2')* x1 x2 visual t1 .p1. \nx1|t1\n \nd:=a*b\n \na==d\n"
    |> _.Split(' ')

/// Replaces a stretch of the text, which may be empty, by a fragment, any character, another stretch or nothing.
let private mutate (text: string) =
    gen {
        let! start = Gen.choose (0, text.Length)
        let! removed = Gen.elements [ 0; 0; 1; 2; 10 ]
        let! source = Gen.choose (0, text.Length)

        let! inserted =
            Gen.frequency
                [
                    6, Gen.elements fragments
                    1, Gen.choose (0, 0xFFFF) |> Gen.map (char >> string)
                    1, Gen.constant text[source .. source + 20]
                    2, Gen.constant ""
                ]

        return text[.. start - 1] + inserted + text[start + removed ..]
    }

let private cases =
    gen {
        let! sample = Gen.elements samples
        let! edits = Gen.choose (1, 4)
        let! text = List.fold (fun text _ -> Gen.bind mutate text) (Gen.constant sample) [ 1..edits ]
        let! groups = Gen.choose (1, 3)
        let! equal = Gen.choose (0, 511)
        let! options = Gen.elements [ ""; "std.lv"; "means"; "ordered=x1:3,x2:2" ]
        return text, groups, equal, options
    }

let private assertWellFormed (table: ParameterTable) =
    let variables = Array.append table.Observed table.Latent
    let keys = table.Rows |> Array.map (fun row -> row.Lhs, row.Operator, row.Rhs, row.Group)
    Assert.Distinct variables
    Assert.Distinct keys
    Assert.Equal(table.FreeCount, table.Rows |> Seq.map _.Status |> Seq.filter _.IsFree |> Seq.distinct |> Seq.length)

    for group in 0 .. table.Groups - 1 do
        for name in variables do
            Assert.True(Array.contains (name, Operator.Covariance, name, group) keys)
            Assert.Equal(table.Means, Array.contains (name, Operator.Intercept, "", group) keys)

[<Property(MaxTest = 10_000)>]
let ``a mutated model gives a well-formed table or a typed error`` () =
    Prop.forAll (Arb.fromGen cases) (fun (text, groups, equal, options) ->
        match tryBuild { readOptions options with Groups = groups; GroupEqual = enum equal } text with
        | Ok table -> assertWellFormed table
        | Error error ->
            Assert.Contains(error.Kind, [ ErrorKind.Syntax; ErrorKind.Model; ErrorKind.Option ])

            if
                error.Kind = ErrorKind.Syntax
                && not (error.Message.StartsWith("The model is empty", StringComparison.Ordinal))
            then
                Assert.InRange(error.Position.Value.Line, 1, text.Length))
