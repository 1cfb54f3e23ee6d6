model <- '
  visual =~ x1 + x2 + x3
  speed =~ x7 + x8 + x9
  visual + speed ~ ageyr
'
sem(model, data = pupils, missing = "ml", estimator = "MLR")
