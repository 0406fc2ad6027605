# The study's rejection methods on vectors, in plain R. Algorithm numbers are those of Almaraz Luengo and Gragera (2023).
#
# Each function stands alone, and is called as rbeta is, with one pair of shapes. It proposes a batch that seldom falls
# short, keeps what is accepted, in the order proposed, and repeats for the rest. Where the trials have no bound, a
# batch is capped to spare memory.
#
# All are written by the same rules:
# - A squeeze stays only where it saves time, as in BS and B2P: picking out the undecided proposals often costs more
#   than their logarithms. BB, BC and BNM keep one that does not pay, since without it they would be BA and BN.
# - exp(log(u) / a) is a little quicker than u^(1 / a), and log(runif(m)) far quicker than -rexp(m).

# Jöhnk's method (Algorithm 5), which is quick only where the shapes are small.
johnk_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) < 0.05 || max(a, b) > 1e4) stop("the shapes must be from 0.05 to 10,000")
  trials <- exp(-lbeta(a, b)) * (a + b) / (a * b)
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- min(trials * (left + 2 * sqrt(left)), 1e6)
    y <- exp(log(runif(m)) / a)
    total <- y + exp(log(runif(m)) / b)
    out <- c(out, (y / total)[total <= 1])
  }
  length(out) <- n
  out
}

# Cheng's BA (Algorithm 12).
ba_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) < 0.05 || max(a, b) > 1e4) stop("the shapes must be from 0.05 to 10,000")
  s <- a + b
  lambda <- if (min(a, b) <= 1) min(a, b) else sqrt((2 * a * b - s) / (s - 2))
  trials <- 4 / lambda * exp(a * log(a / s) + b * log(b / s) - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    u <- runif(m)
    v <- log(u / (1 - u)) / lambda
    w <- a * exp(v)
    total <- b + w
    keep <- s * log(s / total) + (a + lambda) * v - log(4) >= log(u * u * runif(m))
    out <- c(out, (w / total)[keep])
  }
  length(out) <- n
  out
}

# Cheng's BB (Algorithm 13), with its first squeeze.
bb_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) <= 1 || max(a, b) > 1e4) stop("the shapes must be above 1, and at most 10,000")
  s <- a + b
  small <- min(a, b)
  large <- max(a, b)
  lambda <- sqrt((2 * a * b - s) / (s - 2))
  trials <- 4 / lambda * exp(a * log(a / s) + b * log(b / s) - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    u <- runif(m)
    v <- log(u / (1 - u)) / lambda
    w <- small * exp(v)
    total <- large + w
    z <- u * u * runif(m)
    r <- (small + lambda) * v - log(4)
    keep <- r - w + (small + 1 + log(5)) >= 5 * z
    i <- which(!keep)
    keep[i] <- r[i] + s * log(s / total[i]) >= log(z[i])
    out <- c(out, ((if (a <= b) w else large) / total)[keep])
  }
  length(out) <- n
  out
}

# Cheng's BC (Algorithm 14), with the squeeze that accepts.
bc_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) < 0.05 || min(a, b) > 1 || max(a, b) > 1e4) stop("the shapes must be from 0.05 to 10,000, and one at most 1")
  s <- a + b
  lambda <- min(a, b)
  large <- max(a, b)
  trials <- 4 / lambda * exp(a * log(a / s) + b * log(b / s) - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    u <- runif(m)
    v <- log(u / (1 - u)) / lambda
    w <- large * exp(v)
    total <- lambda + w
    z <- u * u * runif(m)
    keep <- u >= 0.5 & z <= 0.25
    i <- which(!keep)
    keep[i] <- s * (log(s / total[i]) + v[i]) - log(4) >= log(z[i])
    out <- c(out, ((if (a >= b) w else lambda) / total)[keep])
  }
  length(out) <- n
  out
}

# Ahrens and Dieter's BN (Algorithm 7).
bn_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) <= 1 || max(a, b) > 1e4) stop("the shapes must be above 1, and at most 10,000")
  A <- a - 1
  B <- b - 1
  C <- A + B
  x3 <- A / C
  peak <- A * log(x3) + B * log(B / C)
  sigma <- 0.5 / sqrt(C)
  trials <- sqrt(2 * pi) * sigma * exp(peak - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- min(trials * (left + 2 * sqrt(left)), 1e6)
    x <- rnorm(m, x3, sigma)
    x <- x[x > 0 & x < 1]
    keep <- log(runif(length(x))) <= A * log(x) + B * log(1 - x) - peak + 2 * C * (x - x3)^2
    out <- c(out, x[keep])
  }
  length(out) <- n
  out
}

# Ahrens and Dieter's BS (Algorithm 8), with the squeeze that accepts.
bs_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (a != b || a <= 1.5 || a > 1e4) stop("the shapes must be equal, above 1.5, and at most 10,000")
  A <- a - 1
  sigma <- 1 / sqrt(8 * A)
  trials <- sqrt(2 * pi) * sigma * exp(-A * log(4) - lbeta(a, a))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    x <- rnorm(m, 0.5, sigma)
    x <- x[x > 0 & x < 1]
    square <- (2 * x - 1)^2
    u <- runif(length(x))
    keep <- u <= 1 - square^2 * (A * A / (2 * a - 3))
    i <- which(!keep)
    square <- square[i]
    keep[i] <- log(u[i]) <= A * (log(1 - square) + square)
    out <- c(out, x[keep])
  }
  length(out) <- n
  out
}

# Schmeiser and Shalaby's BNM (Algorithm 15), which is BN with a triangle for a squeeze.
bnm_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) <= 1 || max(a, b) > 1e4) stop("the shapes must be above 1, and at most 10,000")
  A <- a - 1
  B <- b - 1
  C <- A + B
  x3 <- A / C
  peak <- A * log(x3) + B * log(B / C)
  D <- if (C > 1) sqrt(A * B / (C - 1)) / C else Inf
  x2 <- if (A > 1 && D < x3) x3 - D else 0
  x4 <- if (B > 1 && x3 + D < 1) x3 + D else 1
  x1 <- if (x2 > 0) max(0, x2 - x2 * (1 - x2) / (C * D)) else 0
  x5 <- if (x4 < 1) min(1, x4 + x4 * (1 - x4) / (C * D)) else 1
  sigma <- 0.5 / sqrt(C)
  trials <- sqrt(2 * pi) * sigma * exp(peak - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- min(trials * (left + 2 * sqrt(left)), 1e6)
    x <- rnorm(m, x3, sigma)
    x <- x[x > 0 & x < 1]
    v <- runif(length(x)) * exp(-2 * C * (x - x3)^2)
    keep <- v <= (x - x1) / (x3 - x1) & v <= (x5 - x) / (x5 - x3)
    i <- which(!keep)
    y <- x[i]
    keep[i] <- log(v[i]) <= A * log(y) + B * log(1 - y) - peak
    out <- c(out, x[keep])
  }
  length(out) <- n
  out
}

# Schmeiser and Shalaby's B2P (Algorithm 16): a rectangle between two triangles, with the squeeze that rejects.
b2p_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) <= 1 || max(a, b) > 1e4) stop("the shapes must be above 1, and at most 10,000")
  A <- a - 1
  B <- b - 1
  C <- A + B
  x3 <- A / C
  peak <- A * log(x3) + B * log(B / C)
  D <- if (C > 1) sqrt(A * B / (C - 1)) / C else Inf
  x2 <- if (A > 1 && D < x3) x3 - D else 0
  x4 <- if (B > 1 && x3 + D < 1) x3 + D else 1
  f2 <- exp(A * log(x2) + B * log(1 - x2) - peak)
  f4 <- exp(A * log(x4) + B * log(1 - x4) - peak)
  p1 <- x4 - x2
  p2 <- p1 + f2 * x2 / 2
  p3 <- p2 + f4 * (1 - x4) / 2
  trials <- p3 * exp(peak - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- min(trials * (left + 2 * sqrt(left)), 1e6)
    u <- runif(m, 0, p3)
    v <- runif(m)
    x <- x2 + u
    tails <- which(u > p1)
    on_left <- u[tails] <= p2
    i <- tails[on_left]
    w <- sqrt((u[i] - p1) / (p2 - p1))
    x[i] <- w * x2
    v[i] <- v[i] * w * f2
    i <- tails[!on_left]
    w <- sqrt((u[i] - p2) / (p3 - p2))
    x[i] <- 1 - w * (1 - x4)
    v[i] <- v[i] * w * f4
    v <- log(v)
    i <- which(v <= -2 * C * (x - x3)^2)
    x <- x[i]
    out <- c(out, x[v[i] <= A * log(x) + B * log(1 - x) - peak])
  }
  length(out) <- n
  out
}

# Schmeiser and Babu's B2PE (Algorithm 17): a rectangle between two exponential tails.
b2pe_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) <= 1 || max(a, b) > 1e4) stop("the shapes must be above 1, and at most 10,000")
  A <- a - 1
  B <- b - 1
  C <- A + B
  x3 <- A / C
  peak <- A * log(x3) + B * log(B / C)
  D <- if (C > 1) sqrt(A * B / (C - 1)) / C else Inf
  x2 <- if (A > 1 && D < x3) x3 - D else 0
  x4 <- if (B > 1 && x3 + D < 1) x3 + D else 1
  f2 <- exp(A * log(x2) + B * log(1 - x2) - peak)
  f4 <- exp(A * log(x4) + B * log(1 - x4) - peak)
  lambda2 <- A / x2 - B / (1 - x2)
  lambda4 <- B / (1 - x4) - A / x4
  p1 <- x4 - x2
  p2 <- p1 + f2 / lambda2
  p3 <- p2 + f4 / lambda4
  trials <- p3 * exp(peak - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    u <- runif(m, 0, p3)
    v <- runif(m)
    x <- x2 + u
    tails <- which(u > p1)
    on_left <- u[tails] <= p2
    i <- tails[on_left]
    w <- (u[i] - p1) / (p2 - p1)
    x[i] <- pmax.int(x2 + log(w) / lambda2, 0)
    v[i] <- v[i] * w * f2
    i <- tails[!on_left]
    w <- (u[i] - p2) / (p3 - p2)
    x[i] <- pmin.int(x4 - log(w) / lambda4, 1)
    v[i] <- v[i] * w * f4
    out <- c(out, x[log(v) <= A * log(x) + B * log(1 - x) - peak])
  }
  length(out) <- n
  out
}

# Schmeiser and Babu's B4PE (Algorithm 18). Its ten regions are looked up in tables, and the first four need no test.
b4pe_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) <= 1 || max(a, b) > 1e4) stop("the shapes must be above 1, and at most 10,000")
  A <- a - 1
  B <- b - 1
  C <- A + B
  x3 <- A / C
  peak <- A * log(x3) + B * log(B / C)
  D <- if (C > 1) sqrt(A * B / (C - 1)) / C else Inf
  x2 <- if (A > 1 && D < x3) x3 - D else 0
  x4 <- if (B > 1 && x3 + D < 1) x3 + D else 1
  f2 <- exp(A * log(x2) + B * log(1 - x2) - peak)
  f4 <- exp(A * log(x4) + B * log(1 - x4) - peak)
  x1 <- if (x2 > 0) max(0, x2 - x2 * (1 - x2) / (C * D)) else 0
  x5 <- if (x4 < 1) min(1, x4 + x4 * (1 - x4) / (C * D)) else 1
  f1 <- exp(A * log(x1) + B * log(1 - x1) - peak)
  f5 <- exp(A * log(x5) + B * log(1 - x5) - peak)
  lambda1 <- A / x1 - B / (1 - x1)
  lambda5 <- B / (1 - x5) - A / x5
  # Four rectangles under the density, two above them, two triangles, and the tails, whose width is their scale.
  start <- c(x2, x3, x1, x4, x2, x3, x1, x5, x1, x5)
  width <- c(x3 - x2, x4 - x3, x2 - x1, x5 - x4, x3 - x2, x4 - x3, x2 - x1, x4 - x5, 1 / lambda1, -1 / lambda5)
  bottom <- c(0, 0, 0, 0, f2, f4, f1, f5, 0, 0)
  height <- c(f2, f4, f1, f5, 1 - f2, 1 - f4, f2 - f1, f4 - f5, f1, f5)
  area <- abs(width) * height / c(1, 1, 1, 1, 1, 1, 2, 2, 1, 1)
  p <- cumsum(c(0, area))
  trials <- p[11] * exp(peak - lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    u <- runif(m, 0, p[11])
    region <- .bincode(u, p)
    w <- (u - p[region]) / area[region]
    x <- start[region] + w * width[region]
    tested <- which(region > 4L)
    k <- region[tested]
    along <- hat <- w[tested]
    hat[k <= 6L] <- 1
    i <- which(k == 7L | k == 8L)
    along[i] <- hat[i] <- sqrt(along[i])
    i <- which(k > 8L)
    along[i] <- log(along[i])
    x[tested] <- y <- pmin.int(pmax.int(start[k] + along * width[k], 0), 1)
    v <- bottom[k] + runif(length(k)) * hat * height[k]
    keep <- rep.int(TRUE, length(x))
    keep[tested] <- log(v) <= A * log(y) + B * log(1 - y) - peak
    out <- c(out, x[keep])
  }
  length(out) <- n
  out
}

# Atkinson and Whittaker's switching method for shapes on either side of 1 (Algorithm 10).
sw1_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) < 0.05 || min(a, b) >= 1 || max(a, b) <= 1 || max(a, b) > 1e4) stop("one shape must be from 0.05 to below 1, and the other above 1 and at most 10,000")
  small <- min(a, b)
  large <- max(a, b)
  t <- (1 - small) / (large + 1 - small)
  p <- large * t / (small * (1 - t)^large + large * t)
  trials <- t^small / (small * p) * exp(-lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    u <- runif(m)
    x <- numeric(m)
    log_ratio <- numeric(m)
    below <- u <= p
    i <- which(below)
    x[i] <- y <- t * exp(log(u[i] / p) / small)
    log_ratio[i] <- (large - 1) * log(1 - y)
    i <- which(!below)
    x[i] <- y <- 1 - (1 - t) * exp(log((1 - u[i]) / (1 - p)) / large)
    log_ratio[i] <- (small - 1) * log(y / t)
    x <- x[log(runif(m)) <= log_ratio]
    out <- c(out, if (a < b) x else 1 - x)
  }
  length(out) <- n
  out
}

# Atkinson and Whittaker's switching method for shapes below 1 (Algorithm 9).
sw2_vectors <- function(n, a, b) {
  if (length(a) != 1 || length(b) != 1) stop("each shape must be a single number")
  if (min(a, b) < 0.05 || max(a, b) >= 1) stop("the shapes must be from 0.05 to below 1")
  t <- 1 / (1 + sqrt(b * (1 - b) / (a * (1 - a))))
  p <- b * t / (a * (1 - t) + b * t)
  trials <- t^a * (1 - t)^(b - 1) / (a * p) * exp(-lbeta(a, b))
  out <- numeric(0)
  while ((left <- n - length(out)) > 0) {
    m <- trials * (left + 2 * sqrt(left))
    u <- runif(m)
    x <- numeric(m)
    log_ratio <- numeric(m)
    below <- u <= p
    i <- which(below)
    x[i] <- y <- t * exp(log(u[i] / p) / a)
    log_ratio[i] <- (b - 1) * log((1 - y) / (1 - t))
    i <- which(!below)
    x[i] <- y <- 1 - (1 - t) * exp(log((1 - u[i]) / (1 - p)) / b)
    log_ratio[i] <- (a - 1) * log(y / t)
    out <- c(out, x[log(runif(m)) <= log_ratio])
  }
  length(out) <- n
  out
}
