# Writes the cases named lavaan-*.json, and the data that only they use. Run it in this folder.
suppressMessages({ library(lavaan); library(jsonlite) })

bfi <- na.omit(read.csv("data/bfi.csv")[1:620, c(paste0("A", 2:5), paste0("N", 1:4), "gender", "age")])
binary <- data.frame((bfi[, 1:4] > 4) + 0, (bfi[, 5:8] > 3) + 0, gender = bfi$gender)
write.csv(binary, "data/bfi-binary.csv", row.names = FALSE, quote = FALSE)
# No row has N4 without A2: an empty cell in their 2 x 2 table.
write.csv(subset(binary, N4 <= A2)[1:200, ], "data/bfi-empty-cell.csv", row.names = FALSE, quote = FALSE)

indices <- c("cfi", "tli", "rmsea", "srmr", "cfi.robust", "tli.robust", "rmsea.robust")

case <- function(name, model, data, flags, ...) {
  rows <- read.csv(data)
  fit <- suppressWarnings(sem(readLines(model), rows, fixed.x = FALSE, conditional.x = FALSE, ...))
  table <- parameterEstimates(fit, standardized = TRUE)
  if (is.null(table$group)) table$group <- 1
  df <- fitMeasures(fit, "df")[[1]]
  expected <- list(
    n = lavInspect(fit, "ntotal"), df = df, statistic = fitMeasures(fit, "chisq")[[1]],
    eigenvalues = sort(Re(eigen(lavInspect(fit, "UGamma"), only.values = TRUE)$values), decreasing = TRUE)[1:df],
    parameters = with(table, data.frame(lhs, op, rhs, group, estimate = est, robustSe = se, standardized = std.all)),
    fitIndices = as.list(unclass(fitMeasures(fit, indices))))
  names(expected$fitIndices) <- sub(".robust", "Robust", indices, fixed = TRUE)
  expected$fitIndices <- Filter(Negate(is.na), expected$fitIndices)
  expected$parameters$robustSe[table$se == 0] <- NA
  # The theta parametrization has other parameters, but the same standardized solution.
  if (fit@Options$parameterization == "theta") expected$parameters[c("estimate", "robustSe")] <- NULL
  # lavaan's UGamma for FIML has another convention.
  if (fit@Options$missing == "ml") expected$eigenvalues <- NULL
  json <- list(source = paste("lavaan", packageVersion("lavaan")), args = c("fit", model, data, strsplit(flags, " ")[[1]]), expected = expected)
  text <- toJSON(json, auto_unbox = TRUE, digits = I(9))
  writeLines(gsub('(\\{"lhs"|"args"|"expected"|"fitIndices")', "\n\\1", text), sprintf("%s/lavaan-%s.json", if (fit@Options$missing == "ml") "missing" else "ordinal", name))
}

traits <- "models/two-traits.lav"
items <- names(binary)[1:8]
equal <- "--ordered all --group gender --group-equal loadings,thresholds"
case("binary", traits, "data/bfi-binary.csv", "--ordered all", ordered = items)
case("empty-cell", traits, "data/bfi-empty-cell.csv", "--ordered all", ordered = items)
case("binary-equal-thresholds", traits, "data/bfi-binary.csv", equal, ordered = items, group = "gender", group.equal = c("loadings", "thresholds"))
case("equal-thresholds", traits, "data/bfi.csv", equal, ordered = items, group = "gender", group.equal = c("loadings", "thresholds"))
case("mediators", "models/two-traits-mediator.lav", "data/bfi.csv", "--ordered all", ordered = items[1:7], parameterization = "theta")
case("mixed", traits, "data/bfi-150.csv", "--ordered A3,N1,N4", ordered = c("A3", "N1", "N4"))
case("scalar", "models/abilities.lav", "data/holzinger-swineford-missing.csv", "--missing fiml --group school --group-equal loadings,intercepts",
     missing = "ml", estimator = "MLR", group = "school", group.equal = c("loadings", "intercepts"))
case("mediation", "models/abilities-mediation.lav", "data/holzinger-swineford-missing.csv", "--missing fiml", missing = "ml", estimator = "MLR")
indices <- indices[1:4]
case("wls", traits, "data/bfi-binary.csv", "--ordered all --estimator wls --std-lv", ordered = items, estimator = "WLS", se = "robust.sem", std.lv = TRUE)
