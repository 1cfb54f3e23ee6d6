# Prints the processor seconds that lavaan takes: Rscript lavaan.R MODEL DATA DRAWS
# With DRAWS > 0, the mean of that many bootstrap draws; with 0, one fit with its spectrum.
suppressMessages(library(lavaan))
args <- commandArgs(TRUE)
model <- paste(readLines(args[1]), collapse = "\n")
data <- read.csv(args[2])
draws <- as.integer(args[3])

spectrum <- function(rows, start) {
  fit <- suppressWarnings(sem(model, rows, start = start, se = "none", baseline = FALSE))
  eigen(lavInspect(fit, "UGamma"), only.values = TRUE)
  fit
}
seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])

if (draws == 0) {
  cat(seconds(spectrum(data, "default")))
} else {
  first <- spectrum(data, "default")
  power <- function(matrix, exponent) with(eigen(matrix, symmetric = TRUE), vectors %*% (values^exponent * t(vectors)))
  sigma <- fitted(first)$cov
  centred <- scale(as.matrix(data[, colnames(sigma)]), scale = FALSE)
  null <- as.data.frame(centred %*% power(crossprod(centred) / nrow(centred), -0.5) %*% power(sigma, 0.5))
  names(null) <- colnames(sigma)
  draw <- function() spectrum(null[sample.int(nrow(null), replace = TRUE), ], first)
  set.seed(1)
  invisible(draw())
  cat(seconds(for (i in seq_len(draws)) draw()) / draws)
}
