module PropertyTests.Syntax.WarningTests

open Xunit
open SemFunctional.Core

let private warnings (options: string) (text: string) =
    let specification = Parser.parse text
    ModelWarnings.find [] specification (TableBuilder.build (Tables.readOptions options) specification)

[<Literal>]
let private Level = "i =~ 1*t1 + 1*t2 + 1*t3 + 1*t4; "

[<Literal>]
let private Curve = Level + "s =~ 0*t1 + 1*t2 + 2*t3 + 3*t4; "

[<Theory>]
[<InlineData("groups=2", "f =~ x1 + a*x2 + x3", "equal across all 2 groups: 'f =~ x2' (a).")>]
[<InlineData("groups=3", "f =~ x1 + x2 + x3 + x4; x3 ~~ r*x2", "'x2 ~~ x3' (r)")>]
[<InlineData("groups=2", "y ~ c(NA, NA)*x + b*x", "'y ~ x' (b)")>]
[<InlineData("groups=2", "y ~ x + equal('y~x')*z", "'y ~ z' (y~x)")>]
[<InlineData("groups=2 equal=Loadings", "f =~ x1 + a*x2 + x3; x1 ~ m*1", "groups: 'x1 ~ 1' (m).")>]
[<InlineData("", Curve, "i, s look like a growth curve, but it is fitted without means")>]
[<InlineData("means", Curve, "the defaults fix the mean of s to 0")>]
[<InlineData("groups=2", Curve + "t1 + t2 + t3 + t4 ~ 0*1; i ~ 1", "the defaults fix the mean of s to 0")>]
[<InlineData("", Curve + "q =~ 1*t2 + 4*t3 + 9*t4", "'i + s + q ~ 1' and 't1 + t2 + t3 + t4 ~ 0*1'")>]
[<InlineData("", Level + "s =~ -3*t1 + -1*t2 + 1*t3 + 3*t4", "growth")>]
[<InlineData("", Level + "s =~ 0*t1 + t2 + t3 + 1*t4", "growth")>]
[<InlineData("", Level + "s =~ 1*t2 + t3 + t4", "growth")>]
[<InlineData("", "i =~ t1 + 1*t2 + 1*t3; s =~ t2 + 2*t3", "growth")>]
[<InlineData("", "f =~ x1 + x2 + x3; f ~~ 1*f", "'f =~ x1' is fixed to 1 by default, and 'f ~~ f' is fixed to 1.")>]
[<InlineData("", "f =~ a*x1 + a*x2 + a*x3; f ~~ 1*f", "scaled twice")>]
[<InlineData("", "f =~ NA*x1 + 1*x2 + x3; f ~~ 1*f", "'f =~ x2' is fixed to 1, and")>]
[<InlineData("", "f =~ x1 + x2 + x3; f ~~ 225*f", "scaled twice")>]
[<InlineData("std.lv", "f =~ 1*x1 + x2 + x3", "'f ~~ f' is fixed to 1 by default")>]
[<InlineData("", "f =~ a*x1 + b*x2 + c*x3; a == 3 - b - c", "'a == 3 - b - c' must hold")>]
[<InlineData("groups=2", "f =~ x1 + x2 + x3; f ~~ c(NA, 1)*f", "scaled twice")>]
[<InlineData("groups=2 equal=Loadings", "f =~ NA*x1 + x2 + x3; f ~~ 1*f", "in every group")>]
let ``a model that was probably not meant gets one warning`` (options: string) (text: string) (expected: string) =
    Assert.Contains(expected, Assert.Single(warnings options text))

[<Theory>]
[<InlineData("", "f =~ x1 + a*x2 + a*x3")>]
[<InlineData("groups=2", "f =~ m*x1 + c(a, a)*x2 + c(b, d)*x3")>]
[<InlineData("groups=2 equal=Loadings", "f =~ x1 + a*x2 + x3")>]
[<InlineData("", Curve + "t1 + t2 + t3 + t4 ~ 0*1; i + s ~ 1")>]
[<InlineData("", Curve + "s ~ 0*1")>]
[<InlineData("", Level)>]
[<InlineData("", Level + "m =~ 1*t1 + 1*t2 + -1*t3 + -1*t4")>]
[<InlineData("", Level + "f =~ t2 + t3 + t4; g =~ t1 + t2")>]
[<InlineData("", "r =~ 1*x1 + 1*x2; w1 =~ 1*x1; w2 =~ 1*x2; w2 ~ w1")>]
[<InlineData("", "f =~ NA*x1 + x2 + x3; f ~~ 1*f")>]
[<InlineData("std.lv", "f =~ a*x1 + a*x2 + 0.7*x3; g =~ x4")>]
[<InlineData("", "f =~ NA*a*x1 + b*x2 + c*x3; a + b + c == 3")>]
[<InlineData("", "f =~ a*x1 + b*x2 + c*x3; a + b == 2*c")>]
[<InlineData("", "f =~ x1 + x2; g =~ x3 + x4; h =~ f + g; f ~~ 0.001*f; p =~ 0; p ~~ 1*p")>]
[<InlineData("", "f =~ 1*x1 + 0.8*x2 + 0.7*x3; f ~~ 1*f")>]
[<InlineData("groups=2 std.lv equal=Loadings", "f =~ x1 + x2 + x3")>]
[<InlineData("groups=2 equal=Loadings", "f =~ NA*x1 + x2 + x3; f ~~ c(1, NA)*f")>]
[<InlineData("groups=2", "a1 =~ NA*c(a, a)*t1; a2 =~ NA*c(a, a)*t2; a1 ~~ 1*a1; a2 ~~ 1*a2")>]
let ``an ordinary model gets none`` (options: string) (text: string) = Assert.Empty(warnings options text)
