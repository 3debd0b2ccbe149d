# Writes one simulated trial in each format that ReadStat reads, and as the CSV that they must all agree with.
# Run in this folder, in a UTF-8 locale: Rscript write.R
library(haven)
set.seed(1960)

n <- 90
trial <- data.frame(
  id = sprintf("P%03d", seq_len(n)),
  enrolled = as.Date("2020-01-15") + sample(0:120, n, replace = TRUE),
  seen = as.POSIXct("2020-06-01", tz = "UTC") + sample(0:5000000, n),
  dosed = hms::hms(sample(21600:72000, n)),
  site = sample(c("Zürich", "Malmö", "São Paulo"), n, replace = TRUE),
  age = round(rnorm(n, 60, 9)),
  sex = rbinom(n, 1, 0.5),
  grade = sample(1:3, n, replace = TRUE),
  a1 = sample(1:2, n, replace = TRUE),
  score = round(rnorm(n, 5, 2), 1),
  a2 = rbinom(n, 1, 0.5)
)
trial$outcome <- with(trial, round(0.1 * age + grade + (a1 == 2) * (2.5 - grade) + a2 * (score - 5) + rnorm(n), 3))
trial$age[c(3, 17, 40)] <- NA
trial$grade[8] <- NA
trial$enrolled[25] <- NA
trial$site[61] <- NA
write.csv(trial, "trial.csv", row.names = FALSE, na = "", quote = FALSE, fileEncoding = "UTF-8")

trial$site[61] <- ""
attr(trial$age, "label") <- "Âge at entry"
codes <- list(
  sex = c(male = 0, female = 1),
  grade = setNames(1:3, c("léger", "modéré", "sévère")),
  a1 = setNames(1:2, c("placebo", "médicament")),
  a2 = c(continue = 0, switch = 1)
)
with_labels <- function(data) {
  for (name in names(codes)) data[[name]] <- labelled(as.double(data[[name]]), codes[[name]])
  data
}

stata <- trial
stata$age[c(3, 17)] <- tagged_na("a", "z")
stata$dosed <- structure(1000 * as.numeric(trial$dosed), format.stata = "%tcHH:MM:SS")
stata <- with_labels(stata)
write_dta(stata, "stata-8.dta", version = 8)
write_dta(stata, "stata-12.dta", version = 12)
write_dta(stata, "stata-13.dta", version = 13)
write_dta(stata, "stata-14.dta", version = 14)

spss <- with_labels(trial)
spss$age <- labelled_spss(replace(trial$age, c(3, 17, 40), c(-1, 997, 999)), na_values = -1, na_range = c(990, Inf), label = "Âge at entry")
spss$grade <- labelled_spss(replace(as.double(trial$grade), 8, 9), c(codes$grade, unknown = 9), na_values = 9)
spss$site <- labelled_spss(replace(trial$site, 61, "none"), na_values = "none")
write_sav(spss, "plain.sav", compress = "none")
write_sav(spss, "packed.sav", compress = "byte")
write_sav(spss, "zipped.zsav", compress = "zsav")

# SAS keeps value labels in a catalog, apart from the data.
sas <- trial
sas$age[c(3, 17)] <- tagged_na("A", "Z")
write_sas(sas, "trial.sas7bdat")
write_xpt(sas, "version-5.xpt", version = 5, name = "trial")
write_xpt(sas, "version-8.xpt", version = 8, name = "trial")

# Stata's other ways of storing things.
write_dta(
  data.frame(
    month = structure(c(720, 721), format.stata = "%tm"),
    leap = structure(c(0, 1893456027000), format.stata = "%tC"),
    remark = c(strrep("é", 1500), "short")
  ),
  "stata-types.dta"
)

# SPSS stores a string of over 255 bytes in segments.
write_sav(data.frame(remark = c(strrep("x", 600), strrep("é", 400)), n = 1:2), "long-string.sav", compress = "none")
