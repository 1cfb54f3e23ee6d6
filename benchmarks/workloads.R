# Writes the benchmark inputs: Rscript workloads.R REFERENCE_FOLDER OUT
suppressMessages(library(lavaan))
args <- commandArgs(TRUE)
model <- function(name) readLines(file.path(args[1], "models", paste0(name, ".lav")))
save <- function(name, syntax, data) {
  writeLines(syntax, file.path(args[2], paste0(name, ".lav")))
  write.csv(round(data, 6), file.path(args[2], paste0(name, ".csv")), row.names = FALSE)
}

set.seed(1)
population <- paste(model("democracy-population"), collapse = "\n")
save("paper", model("democracy"), simulateData(population, sample.nobs = 300, skewness = 1, kurtosis = 7))
save("survey", model("big-five"), na.omit(read.csv(file.path(args[1], "data", "bfi.csv"))[, 1:25]))

# Ten correlated factors with ten skewed indicators each.
n <- 500
factors <- 0.5 * rnorm(n) + matrix(rnorm(n * 10), n)
owner <- rep(1:10, each = 10)
wide <- as.data.frame(factors[, owner] + matrix(rexp(n * 100), n))
save("wide", sprintf("f%d =~ %s", 1:10, tapply(names(wide), owner, paste, collapse = " + ")), wide)

# The same on 6,000 rows, and four factors of five indicators in 25 groups of 300 rows.
items <- function(name, n, count, size, ...) {
  factors <- 0.5 * rnorm(n) + matrix(rnorm(n * count), n)
  owner <- rep(seq_len(count), each = size)
  data <- as.data.frame(factors[, owner] + matrix(rexp(n * count * size), n))
  save(name, sprintf("f%d =~ %s", seq_len(count), tapply(names(data), owner, paste, collapse = " + ")), cbind(data, ...))
}
items("tall", 6000, 10, 10)
items("groups", 7500, 4, 5, country = rep(1:25, each = 300))
for (count in c(5, 50)) items(paste0("groups-", count), 300 * count, 4, 5, country = rep(seq_len(count), each = 300))
