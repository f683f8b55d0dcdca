# Krige the certified problems with R's gstat.
#
#   oracle suite export problems --also neighbourhood
#   Rscript gstat.R problems/problems.json results.csv
#   oracle suite grade results.csv --discretisation gauss-4

library(gstat)

families <- c(
  spherical = "Sph", exponential = "Exp", gaussian = "Gau", stable = "Exc", matern = "Mat",
  circular = "Cir", cardinal_sine = "Hol", cosine = "Per", linear = "Pow", power = "Pow"
)
features <- c(
  "1d", "2d", "3d", "nugget", "nested", "anisotropic", "rotated", "simple", "ordinary",
  "universal", "external_drift", "errors", "block", "on_sample", "map_coordinates",
  "neighbourhood", names(families)
)

is_offered <- function(p) {
  exponents <- unlist(lapply(p$structures, function(s) if (s$family == "power") s$parameters))
  is_ordered <- sapply(p$structures, function(s) length(s$ranges) < 3 || which.max(s$ranges) == 1)
  all(p$features %in% features, is.null(p$neighbourhood$search), exponents < 2, unlist(is_ordered))
}

# gstat wants the longest range first, which in the plane is a quarter turn away.
add_structure <- function(model, s) {
  if (length(s$ranges) == 2 && s$ranges[2] > s$ranges[1]) {
    s$ranges <- rev(s$ranges)
    s$angles <- s$angles + 90
  }
  length <- s$ranges[1]
  shape <- c(unlist(s$parameters), 1)[1]
  ratios <- c(s$ranges / length, 1, 1)[2:3]
  anis <- c(c(unlist(s$angles), 0, 0, 0)[1:3] %% 360, ratios)
  if (all(ratios == 1)) anis[1:3] <- 0
  type <- families[[s$family]]
  part <- switch(type,
    Pow = vgm(s$sill / length^shape, type, shape, anis = anis),
    Per = vgm(s$sill, type, 2 * pi * length, anis = anis),
    vgm(s$sill, type, length, anis = anis, kappa = shape)
  )
  structure(rbind(model, part), class = class(part))
}

# gstat needs two coordinates, so a line lies along y = 0.
frame <- function(points, drift) {
  colnames(points) <- c("x", "y", "z")[seq_len(ncol(points))]
  found <- data.frame(points)
  if (ncol(points) == 1) found$y <- 0
  if (!is.null(drift)) found[paste0("drift", seq_len(ncol(drift)))] <- drift
  found
}

krige_problem <- function(p) {
  data <- cbind(frame(p$samples, p$drift), value = p$values)
  axes <- intersect(c("x", "y", "z"), names(data))
  drifts <- setdiff(names(data), c(axes, "value"))
  # gstat's `degree` goes with no other predictor, and would take in the y of a line.
  if (isTRUE(p$degree > 0) && (length(drifts) || ncol(p$samples) == 1)) {
    own <- paste(axes[seq_len(ncol(p$samples))], collapse = ", ")
    drifts <- c(drifts, sprintf("polym(%s, degree = %d, raw = TRUE)", own, p$degree))
    p$degree <- 0
  }
  options <- list(
    formula = reformulate(c("1", drifts), "value"), locations = reformulate(axes), data = data,
    model = Reduce(add_structure, p$structures, if (p$nugget > 0) vgm(p$nugget, "Nug", 0))
  )
  if (is.null(p$degree)) options$beta <- p$mean else options$degree <- p$degree
  options$nmax <- p$neighbourhood$nearest
  options$maxdist <- p$neighbourhood$radius
  if (!is.null(p$errors)) options$weights <- 1 / p$errors
  block <- if (is.null(p$block)) numeric(0) else c(p$block, 0)[seq_along(axes)]
  targets <- frame(p$targets, p$target_drifts)
  found <- predict(do.call(gstat, options), targets, block = block, debug.level = 0)
  list(found$var1.pred, found$var1.var)
}

rows_of <- function(p) {
  found <- tryCatch(suppressWarnings(krige_problem(p)), error = function(e) {
    message(p$id, ": ", conditionMessage(e))
    list(NA, NA)
  })
  digits <- lapply(found, function(x) sprintf("%.17g", as.numeric(x)))
  data.frame(
    problem = p$id, target = seq_len(nrow(p$targets)) - 1,
    estimate = digits[[1]], variance = digits[[2]]
  )
}

files <- commandArgs(trailingOnly = TRUE)
if (length(files) != 2) stop("usage: Rscript gstat.R problems.json results.csv")
problems <- jsonlite::fromJSON(files[1], simplifyDataFrame = FALSE)$problems
results <- do.call(rbind, lapply(Filter(is_offered, problems), rows_of))
write.csv(results, files[2], row.names = FALSE, quote = FALSE)
