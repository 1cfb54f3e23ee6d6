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
