# Writes the cases gaps-*.json and auxiliary-*.json, and data/cohorts.csv. Run it in the folder above.
suppressMessages({ library(lavaan); library(jsonlite) })

# x8 is never observed with x2 or x5, and in one school x3 never with x9.
pupils <- read.csv("data/holzinger-swineford-missing.csv")
pupils[-1] <- round(pupils[-1], 3)
pupils$ageyr <- read.csv("data/holzinger-swineford.csv")$ageyr
row <- seq_len(nrow(pupils))
pupils[row %% 2 == 0, c("x2", "x5")] <- NA
pupils$x8[row %% 2 == 1] <- NA
pupils$x3[pupils$school == "Pasteur" & row %% 4 < 2] <- NA
pupils$x9[pupils$school == "Pasteur" & row %% 4 >= 2] <- NA
write.csv(pupils, "data/cohorts.csv", row.names = FALSE, quote = FALSE)

fiml <- function(model, rows, fixed.x = FALSE, ...) suppressWarnings(
  sem(model, rows, missing = "ml", estimator = "MLR", fixed.x = fixed.x, baseline = FALSE, em.h1.tol = 1e-10, em.h1.iter.max = 1e5, ...))
chisq <- function(fit) lavInspect(fit, "test")[[1]]$stat
pairs <- function(left, right) with(subset(expand.grid(a = left, b = right, stringsAsFactors = FALSE), !(a %in% right) | a <= b), paste(a, "~~", b))

# The eigenvalues of UG from the likelihood as it is written, over the moments that some row has.
spectrum <- function(fit, rows) {
  x <- as.matrix(rows[lavNames(fit)])
  p <- ncol(x)
  lower <- lower.tri(diag(p), diag = TRUE)
  known <- c(rep(TRUE, p), (crossprod(!is.na(x)) > 0)[lower])
  all <- with(lavInspect(fit, "h1"), c(mean, cov[lower]))
  scores <- function(moments) {
    all[known] <- moments
    sigma <- lav_matrix_vech_reverse(all[-(1:p)])
    t(apply(x, 1, function(values) {
      seen <- !is.na(values)
      k <- matrix(0, p, p)
      k[seen, seen] <- solve(sigma[seen, seen])
      a <- k %*% ifelse(seen, values - all[1:p], 0)
      c(a, ((tcrossprod(a) - k) * (1 - diag(p) / 2))[lower])[known]
    }))
  }
  h <- -numDeriv::jacobian(function(moments) colMeans(scores(moments)), all[known], method.args = list(r = 2))
  delta <- lavInspect(fit, "delta")[known, ]
  u <- h - h %*% delta %*% solve(t(delta) %*% h %*% delta, t(delta) %*% h)
  gamma <- solve(h) %*% crossprod(scores(all[known])) %*% solve(h) / nrow(x)
  sort(Re(eigen(u %*% gamma, only.values = TRUE)$values), decreasing = TRUE)[1:(sum(known) - ncol(delta))]
}

# lavaan counts a degree of freedom for each unknown covariance too. Saturated correlates and the baseline are spelled out.
case <- function(name, model, data, flags, auxiliary = NULL, group = NULL, equal = "", unknown = NULL, syntax = readLines(model), call = FALSE) {
  rows <- read.csv(data)
  own <- lavNames(lavaanify(syntax))
  groups <- if (is.null(group)) list(rows) else split(rows, rows[[group]])
  gaps <- function(names) sum(sapply(groups, function(part) sum(crossprod(!is.na(part[names])) == 0) / 2))
  added <- if (length(auxiliary)) c(setdiff(pairs(c(own, auxiliary), auxiliary), unknown), paste(auxiliary, "~ 1"))
  fit <- fiml(c(syntax, added), rows, fixed.x = call, group = group, group.equal = equal, group.partial = if (is.null(added)) "" else added)
  baseline <- fiml(c(paste(own, "~~", own), added), rows, group = group)
  table <- subset(parameterEstimates(fit), !(lhs %in% auxiliary | rhs %in% auxiliary))
  if (is.null(table$group)) table$group <- 1
  df <- lavInspect(fit, "test")[[1]]$df - gaps(c(own, auxiliary))
  baselineDf <- length(groups) * choose(length(own), 2) - gaps(own)
  excess <- c(chisq(fit) - df, chisq(baseline) - baselineDf)
  expected <- list(
    n = lavInspect(fit, "ntotal"), df = df, statistic = chisq(fit),
    parameters = with(table, data.frame(lhs, op, rhs, group, estimate = est, robustSe = ifelse(se == 0, NA, se))),
    fitIndices = list(cfi = 1 - max(0, excess[1]) / excess[2], tli = 1 - (excess[1] / df) / (excess[2] / baselineDf), logLikelihood = as.numeric(logLik(fit))))
  if (call) names(expected$parameters)[6] <- "reportedSe"
  if (is.null(group) && !call) expected$eigenvalues <- spectrum(fit, rows)
  json <- list(source = paste("lavaan", packageVersion("lavaan")), args = c("fit", model, data, strsplit(flags, " ")[[1]]), expected = expected)
  writeLines(gsub('(\\{"lhs"|"args"|"expected"|"fitIndices"|"eigenvalues")', "\n\\1", toJSON(json, auto_unbox = TRUE, digits = I(9))), sprintf("missing/%s.json", name))
}

cohorts <- "data/cohorts.csv"
incomplete <- "data/holzinger-swineford-missing.csv"
two <- "models/visual-speed.lav"
words <- c("x4", "x5", "x6")
case("gaps-abilities", "models/abilities.lav", cohorts, "--missing fiml")
case("gaps-groups", two, cohorts, "--missing fiml --group school --group-equal loadings,intercepts", group = "school", equal = c("loadings", "intercepts"))
case("gaps-call", "models/visual-speed-call.R", cohorts, "", syntax = readLines("models/visual-speed-age.lav"), call = TRUE)
case("auxiliary-factors", two, incomplete, "--missing fiml --auxiliary x4-x6", words)
case("auxiliary-groups", two, incomplete, "--missing fiml --auxiliary x4-x6 --group school --group-equal loadings,intercepts,residuals", words,
     "school", c("loadings", "intercepts", "residuals"))
case("auxiliary-gaps", "models/visual-speed-age.lav", cohorts, "--missing fiml --auxiliary x4-x6", words, unknown = "x8 ~~ x5")
