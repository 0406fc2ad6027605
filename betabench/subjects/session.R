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

time_loops <- function(draw, loops) {
  start <- Sys.time()
  for (i in seq_len(loops)) draw()
  end <- Sys.time()
  sprintf("%.9f", unclass(end) - unclass(start))
}

save_sample <- function(draw, path) {
  writeBin(as.vector(t(draw())), path)
  "saved"
}

seed <- function(number) set.seed(number, kind = "Mersenne-Twister", normal.kind = "Inversion")

# Compile now, so that R's just-in-time compiler has nothing to do inside a timed region.
time_loops <- compiler::cmpfun(time_loops)
invisible(compiler::enableJIT(0))

input <- file("stdin", open = "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  answer <- tryCatch(
    suppressMessages(eval(parse(text = line))),
    error = function(e) paste("error:", gsub("\n", " ", conditionMessage(e)))
  )
  cat("answer: ", answer, "\n", sep = "")
  flush(stdout())
}
