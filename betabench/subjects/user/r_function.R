# Takes a session over for one user's file, and leaves the global environment to that file.
# It is evaluated in an environment of its own, and answers as session.R does.

input <- get("input", globalenv())
rm(list = ls(globalenv()), envir = globalenv())
home <- folder <- getwd()
generator <- last <- NULL

# Evaluates a user's code in the folder of their file, and returns the start of what it printed.
printed_by <- function(code) {
  log <- file(file.path(home, "printed"), "w")
  sink(log)
  setwd(folder)
  tryCatch(code, finally = {
    setwd(home)
    while (sink.number() > 0) sink()
    close(log)
  })
  if (file.size("printed") > 0) rawToChar(readBin("printed", "raw", 60)) else ""
}

silently <- function(code) {
  text <- printed_by(code)
  if (nzchar(text)) stop("broken: it printed ", encodeString(text, quote = '"'), "; return the values, and print nothing")
}

load_file <- function(path, name) {
  folder <<- dirname(path)
  printed_by(source(basename(path), encoding = "UTF-8"))
  defined <- Filter(function(each) typeof(get(each, globalenv())) == "closure", ls(globalenv(), all.names = TRUE))
  if (!name %in% defined) {
    others <- if (length(defined)) paste("it defines", toString(defined, width = 200)) else "it defines none"
    stop("broken: ", basename(path), " has no function '", name, "'; ", others)
  }
  for (each in defined) assign(each, compiler::cmpfun(get(each, globalenv())), globalenv())
  compiler::enableJIT(3) # R's default, for the functions that are kept elsewhere
  generator <<- get(name, globalenv())
  arguments <- names(formals(generator))
  if (length(arguments) < 3 && !"..." %in% arguments) stop("broken: it must take the arguments (n, a, b), as rbeta does")
  "loaded"
}

seed <- function(number) {
  set.seed(number)
  "seeded"
}

# A call is a list of n, a and b.
time_loops <- compiler::cmpfun(function(call, loops, warm_up = NULL) {
  n <- call[[1]]
  a <- call[[2]]
  b <- call[[3]]
  draw <- generator
  values <- NULL
  silently({
    if (!is.null(warm_up)) for (i in 1:2) draw(warm_up, a, b)
    start <- Sys.time()
    for (i in seq_len(loops)) values <- draw(n, a, b)
    end <- Sys.time()
  })
  last <<- values
  sprintf("%.9f", unclass(end) - unclass(start))
})

save_sample <- function(values) {
  if (is.null(values)) stop("declined")
  if (!is.double(values)) stop("broken: it returned ", class(values)[1], "; return a vector of doubles")
  file.create("numbers")
  try(writeBin(as.double(values), "numbers"), silent = TRUE) # the reader tells a short file by the count
  length(values)
}

reported_trials <- function(values) {
  trials <- attr(values, "trials", exact = TRUE)
  if (is.null(trials)) return("none")
  if (!is.numeric(trials) || length(trials) != 1) {
    stop("broken: its attribute trials is ", class(trials)[1], " of length ", length(trials),
         ", which is not one number; give the total for the whole sample")
  }
  if (is.na(trials)) "nan" else sprintf("%.17g", as.double(trials))
}

answer <- "ready"
repeat {
  cat("answer: ", answer, "\n", sep = "")
  flush(stdout())
  if (length(line <- readLines(input, n = 1)) == 0) quit("no")
  answer <- tryCatch(
    suppressWarnings(suppressMessages(eval(parse(text = line)))),
    error = function(e) paste("error:", gsub("\\s+", " ", conditionMessage(e), useBytes = TRUE))
  )
}
