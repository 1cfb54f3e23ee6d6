/// Reports on the core's results. For more parts, construct a `Report` from the values of `Facade`.
[<RequireQualifiedAccess>]
module SemFunctional.FSharp.Report

open SemFunctional
open SemFunctional.Core
open SemFunctional.Reports

/// A report on a fit, which leads with the recommended test.
let ofFit (fit: Fit) : ReportBase = Report(Facade.ofFit fit)

/// A report on a model, a nested pair or a statistic of your own.
let ofHypothesis (hypothesis: Hypothesis) : ReportBase = Report(Facade.ofHypothesis hypothesis)

/// Runs the selector, for a report that leads with its choice.
let ofSelection (options: BootstrapOptions) (hypothesis: Hypothesis) : Result<ReportBase, SemError> =
    Bootstrap.select options hypothesis
    |> Result.map (fun chosen -> Report(Facade.ofHypothesis hypothesis, Bootstrap = Facade.ofBootstrap chosen))

/// A report on the levels of measurement invariance.
let ofInvariance (ladder: Invariance) : ReportBase =
    InvarianceReport(InvarianceLadder(ladder, (Facade.ofFit ladder.Steps.Head.Fit).Options))

/// The report as plain text, 80 columns wide.
let toText (report: ReportBase) : string = report.ToText()

/// The report as one JSON object.
let toJson (report: ReportBase) : string = report.ToJson()

/// The report as one HTML page that needs no other file.
let toHtml (report: ReportBase) : string = report.ToHtml()

/// Saves that page, whole or not at all. An older file is replaced.
let saveHtml (path: string) (report: ReportBase) : Result<unit, SemError> =
    Attempt.run (fun () -> report.SaveHtml path)
