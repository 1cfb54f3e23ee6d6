module PropertyTests.Syntax.ClassTableTests

open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.Syntax.Tables

/// The first loading is a formula of `rate` alone, and x3 is in no relation.
let private model: Specification =
    let relation left operator right setting =
        {
            Lhs = left
            Operator = operator
            Rhs = right
            Modifiers = [| { Modifiers.unspecified with Setting = setting } |]
            LhsPosition = None
            RhsPosition = None
        }

    let formulas =
        { new IFormulas with
            member _.Arguments = [| [| 1 |] |]

            member _.Evaluate(_, _, _) =
                failwith "Building a table evaluates no formula."
        }

    {
        Relations =
            [|
                relation "f" Operator.Loading "x1" (Setting.Formula 0)
                relation "f" Operator.Loading "x2" (Setting.Fixed 1.0)
                relation "shift" Operator.Named "" Setting.Unspecified
                relation "rate" Operator.Named "" Setting.Unspecified
            |]
        Constraints = [||]
        Definitions = [||]
        GroupBlocks = [||]
        Inequalities = [||]
        Call = None
        Compilation =
            Some
                {
                    Observed = [| "x3"; "x2"; "x1" |]
                    Latent = [| "f" |]
                    Kernel = None
                    Formulas = Some formulas
                    StandardizeLatents = false
                }
    }

[<Theory; InlineData("groups=2", "rate"); InlineData("groups=2 equal=Loadings", "rate#1")>]
let ``equal formulas share the named parameters that they read`` (options: string) (rate: string) =
    let table = TableBuilder.build (readOptions options) model
    let group = $"f=~x1$0 f=~x2@1 shift {rate} x3~~x3 x2~~x2 x1~~x1 f~~f x3~1 x2~1 x1~1 f~1@0"
    Assert.Equal<string>([ group; group ], render table)
    Assert.Equal<string>([ "x3"; "x2"; "x1" ], table.Observed)
    Assert.DoesNotContain(table.Rows, fun row -> row.IsMarker)

[<Fact>]
let ``a class decides how its latent variables are scaled`` () =
    let error = refused (Refusal.catch (fun () -> TableBuilder.build (readOptions "std.lv") model))
    Assert.Equal(ErrorKind.Option, error.Kind)
