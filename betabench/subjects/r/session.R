# Evaluates one expression for each line of standard input, and prints one line for each.

now <- function() as.numeric(Sys.time())

# The least step of the clock, in seconds.
clock_tick <- function() {
  steps <- numeric(3)
  for (i in seq_along(steps)) {
    start <- now()
    while ((later <- now()) == start) NULL
    steps[i] <- later - start
  }
  min(steps)
}

time_loops <- function(draw, loops, warm_up = NULL) {
  force(draw)
  warm_up
  start <- Sys.time()
  for (i in seq_len(loops)) draw()
  end <- Sys.time()
  sprintf("%.9f", unclass(end) - unclass(start))
}

trials_of <- function(draw, n, a, b) sprintf("%.0f", max(0, attr(draw(n, a, b), "trials")))

# For each size, the seconds of a call that draws nothing and of one that draws so many, and the trials of the second.
time_parts <- function(draw, sizes, a, b) {
  force(draw)
  empty <- whole <- trials <- sizes
  for (i in seq_along(sizes)) {
    n <- sizes[i]
    start <- Sys.time()
    draw(0, a, b)
    middle <- Sys.time()
    sample <- draw(n, a, b)
    end <- Sys.time()
    empty[i] <- unclass(middle) - unclass(start)
    whole[i] <- unclass(end) - unclass(middle)
    trials[i] <- max(0, attr(sample, "trials"))
  }
  paste(sprintf("%.9f %.9f %.0f", empty, whole, trials), collapse = ";")
}

# The share of its time that a loop of single random numbers spends collecting garbage.
garbage_share <- function(draw) {
  collecting <- gc.time()[3]
  start <- now()
  for (i in 1:10) draw(10000, 2, 5)
  (gc.time()[3] - collecting) / (now() - start)
}

save_sample <- function(draw) {
  sample <- as.double(t(draw()))
  file.create("numbers")
  try(writeBin(sample, "numbers"), silent = TRUE) # the reader tells a short file by the count
  length(sample)
}

load_methods <- function() {
  for (script in Sys.getenv(c("BETABENCH_METHODS", "BETABENCH_PRIMITIVES"))) eval(parse(script), globalenv())
  "loaded"
}

seed <- function(number) set.seed(number, kind = "Mersenne-Twister", normal.kind = "Inversion")

# Compile now, so that R's just-in-time compiler has nothing to do inside a timed region.
time_loops <- compiler::cmpfun(time_loops)
time_parts <- compiler::cmpfun(time_parts)
invisible(compiler::enableJIT(0))

input <- file("stdin", open = "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  answer <- tryCatch(
    suppressWarnings(suppressMessages(eval(parse(text = line)))),
    error = function(e) paste("error:", gsub("\n", " ", conditionMessage(e)))
  )
  cat("answer: ", answer, "\n", sep = "")
  flush(stdout())
}
