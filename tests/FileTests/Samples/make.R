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
