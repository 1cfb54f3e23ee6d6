# Prints the processor seconds of lavaan's fit with its spectrum: Rscript lavaan-kinds.R MODEL DATA fiml|ordinal|pairwise
# Standard errors and the baseline model are left out, and a small fit comes first so that loading is not timed.
suppressMessages(library(lavaan))
args <- commandArgs(TRUE)
data <- read.csv(args[2])
options <- if (args[3] == "fiml") list(missing = "ml") else list(ordered = TRUE, estimator = "DWLS")
if (args[3] == "pairwise") options$missing <- "pairwise"

spectrum <- function(model) {
  fit <- do.call("sem", c(list(model, data, se = "none", test = "standard", baseline = FALSE), options))
  eigen(lavInspect(fit, "UGamma"), only.values = TRUE)
}

invisible(suppressWarnings(spectrum("f =~ A2 + A3 + A4 + A5")))
cat(sum(system.time(suppressWarnings(spectrum(readLines(args[1]))))[c("user.self", "sys.self")]))
