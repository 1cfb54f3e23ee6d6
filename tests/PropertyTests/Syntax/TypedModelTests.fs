module PropertyTests.Syntax.TypedModelTests

open System.IO
open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.Syntax.Tables

let private rowsOf text = tryBuild plain text |> ok |> render

let private read name =
    File.ReadAllText(referencePath $"models/{name}.lav")

[<Theory>]
[<InlineData "continued"; InlineData "modifiers"; InlineData "notepad">]
[<InlineData "pasted-from-r"; InlineData "small-tilde">]
let ``the typed samples are the abilities model`` (name: string) =
    Assert.Equal<string>(rowsOf (read "abilities"), rowsOf (read $"typed/{name}"))

[<Theory>]
[<InlineData "f=~x1+-.5*x2;y~f;">]
[<InlineData "f =~ x1 + -5e-1*x2\ry ~ f\r">]
[<InlineData "f =~ x1 + (-1/2)*x2\u2028y ~ f">]
[<InlineData "f =~ x1 + -1/2*x2\n\n\n;;y ~ f">]
[<InlineData "f =~ x1 + -sqrt(0.25)*x2; y ~ f">]
[<InlineData "f =~ x1 + -2^-1*x2; y ~ f">]
[<InlineData "f =~ x1 + c(-0.5)*x2 + x2; y ~ f; y ~ f">]
[<InlineData "f\n=~\nx1 + # it's `one\n\n ! \"two\n + -0.5 *\n x2\ny ~\n f">]
[<InlineData "\uFEFFf\u00A0=\u223C\u2009x\u200B1\t\uFF0B \u22120.5\u2217x\u00AD2\ny \u02DC f\u001A">]
[<InlineData "f = \u0303 x1 + \u20130.5 \u00D7 x2\ny \uFF5E f">]
[<InlineData "`f` =~ `x1` + -0.5*x2; y ~ f">]
[<InlineData "# Model\nm.1 <-\n  ' f =~ x1 + -0.5*x2 # it's fixed\n y ~ label(\"b\")*f ' ; # done\n">]
[<InlineData "model = \"f =~ x1 + -0.5*x2 # one\\ny ~ label(\\\"b\\\")*f\"">]
[<InlineData "model <- \u2018f =~ x1 + -0.5*x2\ny ~ label(\u201Cb\u201D)*f\u2019">]
[<InlineData "'f =~ x1 + -0.5*x2\ny ~ f # the end'">]
[<InlineData "R> model <- 'f =~ x1 +\n+   -0.5*x2\n+ y ~ f\n+ '">]
let ``one model may be typed in many ways`` (text: string) =
    Assert.Equal<string>([ "f=~x1@1 f=~x2@-0.5 y~f x1~~x1 x2~~x2 y~~y f~~f" ], rowsOf text)

[<Theory>]
[<InlineData "größe.1"; InlineData "視覚_2"; InlineData "आयु"; InlineData "e\u0301tat"; InlineData "\U00020BB7x">]
[<InlineData "می\u200Cشود"; InlineData ".x"; InlineData "c"; InlineData "start"; InlineData "level"; InlineData "e1">]
let ``a name may be in any script, or a word of the syntax`` (name: string) =
    Assert.Equal<string>([ name; "y" ], TableBuilder.observedNames (Parser.parse $"{name} ~ y"))
    Assert.Equal<string>([ "y"; name ], TableBuilder.observedNames (Parser.parse $"y ~ 2*{name}"))

[<Theory>]
[<InlineData "item 3"; InlineData "1st"; InlineData "a~b; #c"; InlineData "it\u2019s 1\u20135"; InlineData "1">]
let ``backticks keep a name as typed`` (name: string) =
    Assert.Equal<string>([ "y"; name ], TableBuilder.observedNames (Parser.parse $"y ~ `{name}`"))
