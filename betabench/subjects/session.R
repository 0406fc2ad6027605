# Evaluates one expression for each line of standard input, and prints one line for each.

time_loops <- function(draw, loops) {
  start <- Sys.time()
  for (i in seq_len(loops)) draw()
  sprintf("%.9f", as.numeric(difftime(Sys.time(), start, units = "secs")))
}

save_sample <- function(draw, path) {
  writeBin(as.vector(t(draw())), path)
  "saved"
}

# Compile now, so that R's just-in-time compiler has nothing to do inside a timed region.
time_loops <- compiler::cmpfun(time_loops)
invisible(compiler::enableJIT(0))

input <- file("stdin", open = "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  answer <- tryCatch(
    suppressMessages(eval(parse(text = line))),
    error = function(e) paste("error:", gsub("\n", " ", conditionMessage(e)))
  )
  cat(answer, "\n", sep = "")
  flush(stdout())
}
