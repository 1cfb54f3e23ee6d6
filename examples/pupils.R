model <- '
  visual  =~ x1 + x2 + x3
  textual =~ x4 + x5 + x6
  textual ~ visual + ageyr
'
fit <- sem(model, data = pupils, estimator = "MLR", group = "school", group.equal = "loadings")
