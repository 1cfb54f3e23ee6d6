# Writes the SPSS samples with haven, a writer independent of ours. Run it in this folder.
library(haven)
data <- data.frame(
  a_name_longer_than_eight = c(1.5, -2.25, NA, 100, 151),
  größe = labelled_spss(c(1, 2, 9, 2, -99), c(klein = 1, groß = 2), na_values = c(9, -99)),
  ranged = labelled_spss(c(1, 97, 99, 96.5, 0), na_range = c(97, 99), na_values = 0),
  site = labelled_spss(c("n", "s", "x", "n", ""), c(North = "n"), na_values = "x"),
  essay = c(strrep("0123456789", 70), "kurz", strrep("ü", 200), "", "end"),
  born = as.Date(c("2001-02-03", NA, "1999-12-31", "2001-02-03", "1970-01-01")),
  last = 1:5
)
write_sav(data, "plain.sav", compress = "none")
write_sav(data, "bytecode.sav", compress = "byte")
write_sav(data, "zlib.zsav", compress = "zsav")

answers <- c("Not applicable" = 0, Never = 1, Always = 5, "Don't know" = 6, Refused = 7)
write_sav(data.frame(
  section = c("1.1", "1.10", "1.0", "1", ""),
  region = c("NA", "EU", "NULL", "NA", ""),
  score = c("1", "NA", "2", "2", "3"),
  open = labelled(c(1, 6, 5, 0, 2), answers),
  declared = labelled_spss(c(1, 6, 5, 0, 2), answers, na_values = c(0, 6))
), "names.sav")

write_sav(data.frame(
  sex = labelled(rep(1:2, each = 5), c(men = 1, women = 2)),
  ROWTYPE_ = c("MEAN", "STDDEV", "N", "CORR", "CORR"),
  VARNAME_ = c("", "", "", "a", "b"),
  a = c(1, 2, 40, 1, .5, 3, 4, 60, 1, .25),
  b = c(5, 3, 40, .5, 1, 6, 2, 60, .25, 1)
), "matrix.sav")

stata <- data.frame(
  score = c(1.5, -2.25, NA, 1e300, tagged_na("z")),
  count = c(1L, -2147483000L, NA, 2147483620L, 0L),
  answer = labelled(c(1, 2, 8, tagged_na("a"), 1), c(low = 1, high = 2, Refused = 8, Skipped = tagged_na("a"))),
  site = c("1.1", "1.10", "NA", "", "größe"),
  born = as.Date(c("2001-02-03", NA, "1959-12-31", "2001-02-03", "1970-01-01")),
  last = 1:5
)
for (version in c(8, 10, 12)) write_dta(stata, sprintf("stata%d.dta", version), version = version)
stata$essay <- c(strrep("0123456789", 210), "kurz", "", "kurz", "end")
for (version in 13:15) write_dta(stata, sprintf("stata%d.dta", version), version = version)
foreign::write.dta(data.frame(score = c(1.5, NA), count = c(NA, 7L), sex = factor(c("m", "f")), flag = c(TRUE, NA), site = c("a", "bc")), "stata7.dta")

frame <- data.frame(
  score = c(1.5, -2.25, NA, NaN, 1e300),
  count = c(1L, NA, -3L, 4L, 5L),
  sequence = 1:5,
  sorted = sort(c(3, 1, 2, 5, 4)),
  spelled = as.character(c(10, 20, NA, 0.5, 50)),
  flag = c(TRUE, FALSE, NA, TRUE, TRUE),
  site = c("1.1", "1.10", "NA", NA, iconv("größe", "UTF-8", "latin1")),
  sex = factor(c("m", "f", NA, "f", "m")),
  dose = factor(c(10, 200, 10, 30, NA)),
  level = ordered(c("low", "high", "mid", NA, "low"), c("low", "mid", "high")),
  größe = labelled_spss(c(1, 2, 9, 98, 8), c(klein = 1, groß = 2, Refused = 8), na_values = 9, na_range = c(97, 99)),
  born = as.Date(c("2001-02-03", NA, "1959-12-31", "2001-02-03", "1970-01-01")),
  seen = as.POSIXct("2020-01-02 03:04:05", tz = "UTC"),
  large = bit64::as.integer64(c(1, NA, -1, 0, 4e9))
)
frame$scaled <- scale(1:5, scale = FALSE)
frame$pair <- cbind(1:5, 1:5)
frame$notes <- I(list(1, "a", NULL, 2i, as.raw(1)))
saveRDS(frame, "plain.rds", compress = FALSE)
saveRDS(frame, "gzip.rds")
saveRDS(frame, "bzip2.rds", compress = "bzip2")
saveRDS(frame, "xz.rds", compress = "xz")
saveRDS(frame, "version2.rds", version = 2)
writeBin(serialize(frame, NULL, xdr = FALSE), "native.rds")
saveRDS(diag(2), "matrix.rds")
saveRDS(data.frame(a = 1), "ascii.rds", ascii = TRUE)

# Code and environments stand before the data frame, and the promise fails if it is evaluated.
compiled <- compiler::cmpfun(function(x, ...) { y <- function(z) z + x; for (i in 1:2) x <- y(sum(x, i)); x })
place <- new.env()
place$self <- place
others <- list(y ~ x, sum, quote(a[1]), asNamespace("stats"), place, data.table::data.table(a = 1), getClass("numeric"))
delayedAssign("promise", stop("evaluated"))
save(compiled, others, promise, frame, file = "workspace.RData", eval.promises = FALSE)
second <- tibble::tibble(a = c(7, 8))
save(frame, second, file = "two.RData", compress = "xz")
write_xpt(data.frame(a = 1), "sas.xpt")

# One survey in every format. survey.csv has its numbers to 17 digits, and its answers as words.
set.seed(1)
scale <- c(Never = 1, Sometimes = 2, Often = 3, "Don't know" = 8)
trait <- rnorm(80)
codes <- replicate(4, replace(findInterval(trait + rnorm(80), c(-0.6, 0.6)) + 1, sample(80, 3), c(8, 8, NA)))
words <- function(code) names(scale)[match(code, scale)]
survey <- data.frame(q = codes, score = trait + rnorm(80) * 10^runif(80, -3, 0), region = sample(c("west", "east", "nörth"), 80, TRUE))
names(survey)[1:4] <- paste0("q", 1:4)
as <- function(convert) replace(survey, 1:4, lapply(survey[1:4], convert))
write.csv(transform(as(words), score = sprintf("%.17g", score)), "survey.csv", row.names = FALSE, quote = FALSE)
write_sav(as(function(code) labelled(code, scale)), "survey.sav")
write_dta(as(function(code) labelled(code, scale)), "survey.dta")
saveRDS(as(function(code) ordered(words(code), names(scale))), "survey.rds")
factors <- transform(as(function(code) factor(words(code), names(scale))), region = factor(region, c("west", "nörth", "east")), sorted = factor(words(codes[, 1])))
save(factors, file = "survey.RData")

# Small files that claim much: a sequence is stored as its ends.
tableOf <- function(columns, rows) structure(columns, names = rep("a", length(columns)), row.names = c(NA, -rows), class = "data.frame")
saveRDS(tableOf(rep(list(1:2e9), 2000), 2000000000L), "long.rds", compress = "xz")
saveRDS(tableOf(rep(list(1), 100001), 1L), "wide.rds", compress = "xz")
saveRDS(data.frame(a = strrep("x", 16000001)), "essay.rds", compress = "bzip2")
