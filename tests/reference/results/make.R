# Writes the cases of this folder from lavaan. Run it in tests/reference.
suppressMessages({ library(lavaan); library(jsonlite) })

known <- function(x) Filter(function(value) length(value) > 0 && !anyNA(value), as.list(x))
inference <- function(row, z = TRUE) {
  if (is.na(row$se) || row$se < 1e-7) NULL
  else known(list(se = row$se, z = if (z) row$z, lower = row$ci.lower, upper = row$ci.upper))
}
indices <- c(cfi = "cfi", tli = "tli", rmsea = "rmsea", rmseaLower = "rmsea.ci.lower", rmseaUpper = "rmsea.ci.upper",
  rmseaPValue = "rmsea.pvalue", srmr = "srmr", cfiRobust = "cfi.robust", tliRobust = "tli.robust",
  rmseaRobust = "rmsea.robust", rmseaRobustLower = "rmsea.ci.lower.robust", rmseaRobustUpper = "rmsea.ci.upper.robust",
  rmseaRobustPValue = "rmsea.pvalue.robust", logLikelihood = "logl", aic = "aic", bic = "bic", adjustedBic = "bic2",
  baselineStatistic = "baseline.chisq", baselineDf = "baseline.df")

case <- function(name, model, estimator, flags = NULL, ...) {
  files <- c(paste0("models/", model, ".lav"), "data/holzinger-swineford.csv")
  run <- function(se, test) suppressWarnings(
    sem(readLines(files[1]), read.csv(files[2]), estimator = estimator, fixed.x = FALSE, se = se, test = test, ...))
  fits <- list()
  if (estimator %in% c("ML", "GLS", "WLS")) fits$normalTheory <- run("standard", "standard")
  if (estimator %in% c("ML", "ULS", "DWLS")) fits$sandwich <- run("robust.sem", "satorra.bentler")
  fit <- fits[[length(fits)]]
  plain <- lapply(fits, parameterEstimates)
  standardized <- lapply(fits, standardizedSolution)
  name_of <- function(row) list(lhs = row$lhs, op = row$op, rhs = row$rhs, group = max(1, row$group))
  parameter <- function(i) c(name_of(plain[[1]][i, ]), known(list(
    standardized = standardized[[1]]$est.std[i],
    inference = known(lapply(plain, function(table) inference(table[i, ]))),
    standardizedInference = known(lapply(standardized, function(table) inference(table[i, ], z = FALSE))))))
  rows <- seq_len(nrow(plain[[1]]))
  measures <- setNames(unclass(fitMeasures(fit))[indices], names(indices))
  # Where the baseline's scaling factor is exactly 1, lavaan 0.6.14 gives the plain CFI and TLI as the robust ones.
  if (estimator == "DWLS") measures[c("cfiRobust", "tliRobust")] <- NA
  modifications <- head(suppressWarnings(modindices(fit, sort. = TRUE)), 6)
  expected <- list(
    parameters = lapply(rows[rows %% ceiling(length(rows) / 12) == 0 | plain[[1]]$op == ":="], parameter),
    fitIndices = known(measures),
    modificationIndices = lapply(seq_len(nrow(modifications)), function(i)
      c(name_of(modifications[i, ]), index = modifications$mi[i], change = modifications$epc[i])))
  text <- toJSON(list(source = paste("lavaan", packageVersion("lavaan")),
    args = c("fit", files, "--estimator", tolower(estimator), "--modification-indices", flags), expected = expected),
    auto_unbox = TRUE, digits = I(10))
  writeLines(gsub('(\\{"lhs"|"args"|"expected"|"fitIndices"|"modificationIndices")', "\n  \\1", text), paste0("results/", name, ".json"))
}

scalar <- c("--group", "school", "--group-equal", "loadings,intercepts")
case("defined", "abilities-mediation", "ML")
case("linear-constraints", "abilities-linear", "ML")
case("nonlinear-constraint", "abilities-nonlinear", "ML")
case("feedback", "feedback", "ML")
case("heywood", "heywood", "ML")
case("second-order-means", "abilities-second-order", "ML", c("--std-lv", "--means"), std.lv = TRUE, meanstructure = TRUE)
for (estimator in c("ML", "GLS", "DWLS"))
  case(paste0("groups-", tolower(estimator)), "abilities", estimator, scalar, group = "school", group.equal = c("loadings", "intercepts"))
for (estimator in c("GLS", "ULS", "DWLS", "WLS")) case(paste0("covariates-", tolower(estimator)), "abilities-mimic", estimator)
