# Writes lavaan.json: what lavPredict and lavPredictY of lavaan 0.6.14 give. Run it in tests/reference.
# With a number as its argument it keeps so many rows of each case, and otherwise 12.
suppressMessages(library(lavaan))
# lavPredict's search stops up to 1e-3 short of a posterior mode, and takes no tolerance. This gives it a finer one.
invisible(trace(optim, quote(control$reltol <- 1e-14), print = FALSE, where = asNamespace("lavaan")))
kept <- as.integer(c(commandArgs(TRUE), 12)[1])
three <- "visual =~ x1 + x2 + x3; textual =~ x4 + x5 + x6; speed =~ x7 + x8 + x9"
traits <- "agree =~ A2 + A3 + A4 + A5; neuro =~ N1 + N2 + N3 + N4"
pupils <- "holzinger-swineford"
both <- c("regression", "bartlett")
items <- 'ordered = c("A2", "A3", "A4", "A5", "N1", "N2", "N3", "N4")'

# A case is its model, its data, the call that fits it, and the methods of scores or the outcomes to predict.
case <- function(model, data, options = "", methods = both, outcomes = NULL, fitter = "sem") list(
  text = sprintf("model <- '%s'\n%s(model, data = data%s)", model, fitter, if (nzchar(options)) paste0(", ", options) else ""),
  data = data, methods = methods, outcomes = outcomes)
cases <- list(
  plain = case(three, pupils),
  `std-lv` = case(three, pupils, "std.lv = TRUE"),
  uls = case(three, pupils, 'estimator = "ULS"'),
  `correlated-residuals` = case(paste(grep("^#", readLines("models/democracy.lav"), invert = TRUE, value = TRUE), collapse = "\n"), "political-democracy"),
  `second-order` = case(paste(three, "; g =~ visual + textual + speed"), pupils),
  `single-indicator` = case("visual =~ x1 + x2 + x3; word =~ x4", pupils),
  covariates = case(paste(three, "; visual ~ ageyr + sex"), pupils),
  `direct-effect` = case("visual =~ x1 + x2 + x3; visual ~ ageyr; x2 ~ ageyr", pupils, "meanstructure = TRUE"),
  `observed-outcome` = case("visual =~ x1 + x2 + x3; x4 ~ visual + ageyr", pupils, "meanstructure = TRUE"),
  growth = case("i =~ 1*t1 + 1*t2 + 1*t3 + 1*t4; s =~ 0*t1 + 1*t2 + 2*t3 + 3*t4; i + s ~ x1", "growth", fitter = "growth"),
  groups = case(three, pupils, 'group = "school"'),
  `groups-scalar` = case(three, pupils, 'group = "school", group.equal = c("loadings", "intercepts")'),
  incomplete = case(three, "holzinger-swineford-missing", 'missing = "ml"'),
  `incomplete-groups` = case(three, "holzinger-swineford-missing", 'missing = "ml", group = "school", group.equal = c("loadings", "intercepts")'),
  ordinal = case(traits, "bfi-150", items, "regression"),
  `ordinal-mixed` = case(traits, "bfi-150", 'ordered = c("A2", "A3", "A4", "A5", "N1")', "regression"),
  `ordinal-regression` = case(paste(traits, "; neuro ~ agree"), "bfi-150", paste(items, ", std.lv = TRUE"), "regression"),
  `ordinal-correlated` = case(paste(traits, "; N1 ~~ N2"), "bfi-150", items, "regression"),
  binary = case(traits, "bfi-binary", items, "regression"),
  `ordinal-groups` = case(traits, "likert", paste(items, ', group = "gender", group.equal = "loadings"'), "regression"),
  `ordinal-theta` = case(traits, "bfi-150", paste(items, ', std.lv = TRUE, parameterization = "theta"'), "regression"),
  `ordinal-pairwise` = case(traits, "likert", paste(items, ', missing = "pairwise"'), "regression"),
  `ordinal-conditional` = case(paste(traits, "; agree ~ age + gender"), "likert", items, "regression"),
  `ordinal-conditional-theta` = case(paste(traits, "; agree + neuro ~ gender"), "likert", paste(items, ', std.lv = TRUE, parameterization = "theta"'), "regression"),
  weighted = case(three, pupils, 'sampling.weights = "ageyr"'),
  `outcomes-paths` = case("x4 ~ x1 + ageyr; x5 ~ x4 + x2", pupils, "meanstructure = TRUE", NULL, c("x4", "x5")),
  `outcomes-factors` = case(paste(three, "; speed ~ visual + textual"), pupils, "meanstructure = TRUE", NULL, c("x7", "x8", "x9")))

quoted <- function(text) sprintf('"%s"', gsub("\n", "\\\\n", gsub('"', '\\\\"', text)))
numbers <- function(x) sprintf("[%s]", paste(ifelse(is.na(x), "null", sprintf("%.7g", x)), collapse = ", "))
object <- function(fields, indent) sprintf("{\n%s\n%s}", paste0(indent, " ", quoted(names(fields)), ": ", fields, collapse = ",\n"), indent)

describe <- function(case) {
  data <- read.csv(sprintf("data/%s.csv", case$data))
  # With std.lv the two parametrizations are one model with the same factors. lavaan's modes are right only in delta.
  fit <- suppressWarnings(eval(parse(text = sub('"theta"', '"delta"', case$text))))
  used <- unlist(lavInspect(fit, "case.idx"))
  rows <- sort(used)[unique(round(seq(1, length(used), length.out = min(kept, length(used)))))]
  # Groups come as a list, and errors that all rows share as one row.
  table <- function(parts) {
    parts <- if (is.list(parts)) parts else list(parts)
    sizes <- lengths(fit@Data@case.idx)
    all <- do.call(rbind, Map(function(part, n) part[rep_len(seq_len(nrow(part)), n), , drop = FALSE], parts, sizes))
    object(apply(all[match(rows, used), , drop = FALSE], 2, numbers), "  ")
  }
  fields <- c(model = quoted(case$text), data = quoted(case$data), rows = numbers(rows))
  for (method in case$methods) {
    continuous <- length(lavNames(fit, "ov.ord")) == 0
    scores <- suppressWarnings(if (continuous) lavPredict(fit, method = method, se = "standard") else lavPredict(fit))
    fields[method] <- table(scores)
    if (continuous) fields[paste0(method, "Errors")] <- table(attr(scores, "se"))
  }
  if (!is.null(case$outcomes))
    fields["outcomes"] <- table(lavPredictY(fit, ynames = case$outcomes, xnames = setdiff(lavNames(fit), case$outcomes)))
  object(fields, " ")
}
writeLines(object(sapply(cases, describe), ""), "scores/lavaan.json")
