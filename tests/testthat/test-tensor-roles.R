tensor_of <- function(...) without_roles(as_tensor(...))

test_that("measurements are variables, and never modes", {
  set.seed(1)
  table <- expand.grid(subject = 1:50, nm = 250 + 1:10 / 2)
  table[c("x", "y")] <- rnorm(1000)
  x <- tensor_of(table)
  expect_identical(dim(x), c(50L, 10L, 2L))
  expect_identical(c(x), c(table$x, table$y))
  expect_identical(tensor_of(table, value = c("x", "y")), x)
  expect_identical(tensor_of(table, value = "y"), x[, , "y"])
  expect_identical(tensor_of(cbind(id = 1:500, table)), x)
  scattered <- tensor_of(table[sample(500, 150), c(3, 1, 2, 4)])
  expect_identical(dimnames(scattered)$variable, c("x", "y"))
  table$y <- scale(table$y)
  expect_identical(c(tensor_of(table[-3])), c(table$y))
  expect_identical(c(tensor_of(table, "y", 1:2)), c(table$y))
})

test_that("R's own data sets get the modes of their designs", {
  expect_equal(
    tensor_of(ChickWeight),
    with(ChickWeight, tapply(weight, list(Time = Time, Chick = Chick), c))
  )
  expect_message(as_tensor(CO2), "by `Plant`, `conc`. Left out: `Type`")
  expect_equal(
    tensor_of(airquality)["5", , "Wind"], airquality$Wind[1:31],
    ignore_attr = TRUE
  )
  expect_identical(tensor_of(mtcars), as.matrix(mtcars))
  expect_identical(unname(tensor_of(trees)), unname(as.matrix(trees)))
  expect_refused(tensor_of(PlantGrowth), "column", "modes")
})

test_that("tables that fill no grid keep the modes that they need", {
  set.seed(1)
  doses <- expand.grid(dose = 1:4 / 2, hours = c(0.5, 1, 2, 4, 8))
  doses$cells <- sample(1000, 20)
  expect_identical(c(tensor_of(doses[-3, ])), replace(doses$cells + 0, 3, NA))
  expect_equal(
    tensor_of(ToothGrowth, combine = mean),
    with(ToothGrowth, tapply(len, list(supp = supp, dose = dose), mean))
  )
  ratings <- expand.grid(userId = 1:30, movieId = 1:40)[sample(1200, 200), ]
  ratings$rating <- sample(5, 200, TRUE)
  ratings$timestamp <- 1e9 + sample(1e6, 200)
  expect_named(dimnames(tensor_of(ratings)), c("userId", "movieId"))
  answers <- cbind(doses[1:2], said = c("yes", "no"))
  expect_identical(dim(tensor_of(answers)), c(4L, 5L, 2L))
})

test_that("two plausible readings are both shown, and both work", {
  table <- data.frame(
    a = c("p", "q", "r", "p"), b = c("x", "y", "x", "z"), hits = c(3, 8, 1, 4),
    misses = c(7, 2, 2, 9)
  )
  error <- expect_refused(as_tensor(table), "ambiguous", "value = .*modes = ")
  sizes <- lapply(error$readings, function(reading) {
    dim(do.call(as_tensor, c(list(table), reading)))
  })
  expect_identical(unname(sizes), list(c(3L, 3L, 4L), c(3L, 3L, 2L)))
})

test_that("a result that is nearly all missing is reported", {
  table <- data.frame(i = 1:40, j = 40:1, k = 1:2, value = 1)
  expect_message(as_tensor(table), "40 of its 3,200")
  expect_silent(as_tensor(table, fill = NA))
})

test_that("dates and times sort by time, in their ordinary spellings", {
  for (labels in list(
    c("9:00", "10:00", "23:05:01"), c("12:30 AM", "9 am", "12:00 PM", "1:15pm"),
    c("12/31/2023 9:00 PM", "1/15/2024 8:00 AM", "1/15/2024 10:00 AM"),
    c("31.12.2023", "2.1.2024", "10.1.2024"), c("Dec-23", "Jan-24", "Feb-24"),
    c("30 Sept 2023", "1st October 2023", "Mon, 15 Jan 2024"),
    c("Q4 2023", "Q1 2024"), c("2024-W9", "2024-W10"), c("2024-9", "2024-10"),
    c("Jan", "Feb", "Apr"), c("Monday", "Tuesday", "Friday"),
    c("2024-10-27T02:30:00+02:00", "2024-10-27T02:10:00+01:00")
  )) {
    table <- data.frame(when = rev(labels), site = "a", value = 1)
    expect_identical(rownames(as_tensor(table)), labels)
    lines <- c("when;site;v", paste0(rev(labels), ";a;1"))
    expect_identical(rownames(read_as(lines)), labels)
  }
})

test_that("distinct times and long integers get distinct labels, in order", {
  start <- as.POSIXct("2024-10-27 02:30:00", "Europe/Berlin")
  for (steps in list(c(0, 0.25, 0.5), c(-3600, 0, 3600))) {
    x <- as_tensor(data.frame(t = start + rev(steps), s = "a", value = 3:1))
    expect_identical(c(x), c(1, 2, 3))
    expect_false(anyDuplicated(rownames(x)) > 0)
  }
  skip_if_not_installed("bit64")
  codes <- c("9", "10", "9007199254740993")
  table <- data.frame(a = bit64::as.integer64(rev(codes)), b = "x", value = 1)
  expect_identical(rownames(as_tensor(table)), codes)
})

test_that("labels that are nearly the same get a warning", {
  for (pair in list(c("a b", "a  b"), c("\u00e9", "e\u0301"), c("x", "X "))) {
    x <- expect_warned(
      as_tensor(data.frame(a = pair, b = "x", value = 1)), "labels"
    )
    expect_setequal(rownames(x), pair)
  }
})

test_that("a list of matrices is aligned by label", {
  m <- matrix(1:4 + 0, 2, dimnames = list(c("a", "b"), c("x", "y")))
  expect_identical(c(as_tensor(list(unname(m), m, m[2:1, ]))), rep(c(m), 3))
  other <- rbind(c = c(y = 5, x = 6), b = c(7, 8))
  expect_refused(as_tensor(list(m, other)), "shape", "join = \"union\"")
  expect_identical(
    as_tensor(list(m, other), join = "union")[, "x", ],
    cbind(c(a = 1, b = 2, c = NA), c(NA, 8, 6))
  )
  expect_identical(
    c(as_tensor(list(m, other), join = "intersection")), c(2, 4, 8, 7)
  )
  x <- as_tensor(split(iris[1:4], iris$Species))
  expect_identical(unname(x), unname(iris3))
  frame <- data.frame(id = c(7, 3), p = 1:2 / 2, q = 3:4)
  expect_null(rownames(as_tensor(list(frame[-1], frame[2:1, -1]))))
  expect_identical(tensor_of(list(frame, frame[2:1, ]))["3", "p", ], c(1, 1))
  expect_refused(as_tensor(m, join = "union"), "argument", "list")
})

network_of <- function(...) without_roles(multilayer_tensor(...))

test_that("an edge list's weights are found, and nothing else is taken", {
  edges <- data.frame(s = c("a", "b"), t = c("b", "c"), l = "L")
  plain <- network_of(edges)
  weighted <- network_of(cbind(edges, weight = c(2.5, 4)))
  expect_identical(plain$values, c(1, 1))
  expect_message(
    x <- multilayer_tensor(cbind(edges, w = c(2.5, 4), note = "x")),
    "Weights: `w`. Left out: `note`"
  )
  expect_identical(x, weighted)
  expect_identical(network_of(cbind(size = c(2.5, 4), edges)), weighted)
  expect_identical(network_of(cbind(edges, year = 2020:2021)), plain)
  expect_identical(network_of(cbind(X = 1:2, edges)), plain)
  turned <- data.frame(kind = "L", target = edges$t, source = edges$s)
  expect_identical(network_of(turned), plain)
  expect_identical(network_of(edges[c("s", "l", "t")]), plain)
  for (spare in list(list(since = 2020:2021), list(p = 1:2 / 3, q = 3:4))) {
    error <- expect_refused(network_of(cbind(edges, spare)), "ambiguous")
    chosen <- error$readings[[1]]$columns
    first <- network_of(cbind(edges, spare), columns = chosen)
    expect_equal(first$values, spare[[1]])
  }
  expect_identical(
    network_of(cbind(edges, n = 5), columns = c(weight = NA)), plain
  )
  expect_refused(network_of(edges, columns = c(start = "s")), "argument")
  expect_refused(network_of(cbind(edges[1:2], w = 1:2 / 3)), "argument")
})

test_that("a node is one node, whatever the type of its column", {
  edges <- data.frame(from = c(1e5, 7), to = c("7", "100000"), layer = 1:2)
  expect_identical(rownames(multilayer_tensor(edges)), c("100000", "7"))
  expect_identical(
    rownames(multilayer_tensor(edges, nodes = c(7, 1e5))), c("7", "100000")
  )
  triples <- data.frame(a = c(1, 10), b = c("10", "2"), c = c(2, 3))
  listed <- list(c("1", "10", "2"), c("10", "2", "3"))
  expect_identical(hypergraph_tensor(triples), hypergraph_tensor(listed))
  expect_identical(
    without_roles(hypergraph_tensor(cbind(triples, w = c(0.5, 2)))),
    hypergraph_tensor(listed, weights = c(0.5, 2))
  )
  ragged <- data.frame(X = 1:2, a = c("p", "q"), b = c("q", "r"))
  ragged$c <- c("s", "")
  expect_identical(
    without_roles(hypergraph_tensor(ragged)),
    hypergraph_tensor(list(c("p", "q", "s"), c("q", "r")))
  )
})
