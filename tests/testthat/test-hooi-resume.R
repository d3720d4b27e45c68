# The fixture was made by commit 559951a. It must open in every later release:
# never make it again.
released <- readRDS(test_path("fixtures", "options-v1.rds"))
x <- released$data$x

test_that("a saved fit of any model goes on, and updates, as it was", {
  for (name in names(released$fits)) {
    fit <- released$fits[[name]]
    y <- released$data[[as.list(released$used)[[name]] %||% "x"]]
    fit_again <- get(fit$method)
    for (again in suppressMessages(list(
      fit_again(y, init = fit), update(fit, y)
    ))) {
      expect_identical(setdiff(names(fit), names(again)), character())
      expect_equal(fitted(again), fitted(fit), tolerance = 5e-3, info = name)
      expect_equal(again$noise, fit$noise, tolerance = 0.02, info = name)
    }
  }
})

test_that("a resumed fit says what it keeps, and its advice turns that off", {
  y <- replace(iris3, 1, 500)
  fit <- hooi(y, 2, robust = TRUE, weights = list(NULL, 1:4, NULL))
  expect_message(
    again <- hooi(y, init = fit),
    "robust and weighted.*`robust = FALSE` and\\s+`weights = FALSE`",
    class = "hooi_message_init"
  )
  expect_equal(fitted(again), fitted(fit), tolerance = 1e-3)
  expect_lt(fitted(again)[1], 20)
  plain <- expect_silent(hooi(y, init = fit, robust = FALSE, weights = FALSE))
  expect_equal(plain$explained, hooi(y, 2)$explained)
  expect_null(plain$noise)
})

test_that("an unconverged fit goes on to the converged one", {
  y <- replace(released$data$gappy, 1, 50)
  for (options in list(
    list(noise = "correlated"), list(noise = "unequal", robust = TRUE)
  )) {
    fit_with <- function(...) do.call(hooi, c(list(y, 2, ...), options))
    short <- expect_warned(fit_with(max_iter = 1), "convergence", "init = fit")
    resumed <- suppressMessages(hooi(y, init = short))
    expect_identical(resumed$noise$variances, short$noise$variances)
    expect_equal(fitted(resumed), fitted(fit_with()), tolerance = 0.02)
  }
})

test_that("the noise is learnt anew for the same items in another order", {
  fit <- hooi(unname(x), 2, noise = "unequal")
  again <- suppressMessages(hooi(unname(x)[9:1, , ], init = fit))
  expect_equal(
    again$noise$variances[[1]], rev(fit$noise$variances[[1]]),
    tolerance = 1e-3
  )
})

test_that("a start changes nothing that an argument asks for", {
  y <- released$data$outlier
  start <- hooi(x, 2)
  auto <- suppressMessages(hooi(y, init = start, noise = "auto"))
  expect_true(auto$noise$robust)
  expect_equal(
    hooi(x, init = start, shrink = TRUE)$noise$model,
    hooi(x, 2, shrink = TRUE)$noise$model
  )
})

test_that("a fit without the data's default goes on without it", {
  listed <- as_observed(released$data$gappy)
  fit <- hooi(listed, 2, shrink = FALSE)
  expect_message(again <- hooi(listed, init = fit), "`shrink = TRUE`")
  expect_null(again$shrinkage)
  network <- symmetrize_tensor(to_sparse(unname(x[1:8, , ])), 1:2)
  fit <- hooi(network, c(3, 2, 2), FALSE)
  expect_message(again <- hooi(network, init = fit), "not symmetric")
  expect_identical(again$ranks, fit$ranks)
})

test_that("what cannot go on is refused by name", {
  fits <- released$fits
  expect_refused(
    hooi(to_sparse(x), init = fits$robust), "type",
    "`robust` is taken from the earlier fit.*`robust = FALSE`"
  )
  expect_refused(
    hooi(x, init = fits$shrink, fixed = 1), "argument", "`shrink = FALSE`"
  )
  others <- x
  dimnames(others)$a <- 1:9
  for (fit in fits[c("item_weights", "cell_weights")]) {
    expect_refused(hooi(others, init = fit), "weights", "`weights = FALSE`")
    expect_refused(update(fit, x[1:5, , ]), "weights", "other items")
  }
  expect_s3_class(update(fits$item_weights, x[, 1:5, ]), "tucker_fit")
})

test_that("update() is the original call with some arguments changed", {
  fit <- hooi(x, 2, noise = "unequal", center = 1, weights = list(c = 1:6))
  expect_equal(
    expect_silent(update(fit, x = x, ranks = 3)),
    hooi(x, 3, noise = "unequal", center = 1, weights = list(c = 1:6))
  )
  expect_equal(
    update(fit, 2 * x[1:7, , ], weights = NULL),
    hooi(2 * x[1:7, , ], 2, noise = "unequal", center = 1)
  )
  expect_equal(
    update(hooi(x, c(NA, 2, 2)), x, max_error = 0.7),
    hooi(x, c(NA, Inf, Inf), max_error = 0.7)
  )
  expect_equal(
    suppressMessages(update(hooi(x, 1), x, ranks = NULL)),
    suppressMessages(hooi(x))
  )
  for (method in c(t_hosvd, st_hosvd, one_step_hooi, nonnegative_tucker)) {
    expect_equal(
      update(method(abs(x), 1), abs(x), ranks = 2), method(abs(x), 2)
    )
  }
  expect_refused(update(fit), "argument", "`x` is missing")
  expect_refused(update(t_hosvd(x, 2), x, robust = TRUE), "argument", "robust")
})

test_that("chosen ranks do not depend on how the fit is asked for", {
  set.seed(1)
  signal <- simulate_tucker(c(20, 12, 10), 2, 300)$signal
  y <- signal + exp(seq(-2, 2, length.out = 20)) * rnorm(2400)
  ranks_of <- function(f, ...) suppressMessages(f(y, ...))$ranks
  expect_gt(sum(select_ranks(y, noise = "equal")$ranks), 6)
  for (ranks in list(
    ranks_of(hooi), ranks_of(hooi, init = "auto"), ranks_of(t_hosvd),
    ranks_of(hooi, init = "hosvd"), ranks_of(hooi, missing = "error"),
    ranks_of(select_ranks)
  )) {
    expect_identical(ranks, c(2L, 2L, 2L))
  }
})

test_that("spelling out every default changes nothing", {
  defaults <- function(f) {
    lapply(formals(f)[setdiff(names(formals(f)), c("x", "..."))], eval)
  }
  expect_same <- function(f, y, arguments = defaults(f)) {
    suppressMessages(expect_identical(do.call(f, c(list(y), arguments)), f(y)))
  }
  spelled <- replace(defaults(hooi), "missing", "fit")
  gappy <- released$data$gappy
  for (arguments in list(defaults(hooi), spelled)) {
    expect_same(hooi, x, arguments)
    expect_same(hooi, as_observed(gappy), arguments)
    expect_same(tensor_denoise, x, arguments)
    expect_same(tensor_complete, gappy, arguments)
  }
  expect_same(select_ranks, x)
  expect_same(select_ranks, as_observed(gappy))
})

test_that("a mode too long for the memory is refused at once, by name", {
  withr::local_options(hooi.memory = 1e8)
  for (size in c(2e7, 1.7e9)) {
    cells <- rbind(c(1, 1, 1), c(2, size, 2))
    big <- sparse_tensor(cells, 1:2)
    for (call in expression(
      hooi(big), hooi(big, 1), t_hosvd(big, 1), nonnegative_tucker(big, 1),
      select_ranks(big), tensor_cocluster(big, 2),
      hooi(observed_tensor(cells, 1:2))
    )) {
      expect_refused(eval(call), "memory", "mode 2")
    }
  }
  long <- sparse_tensor(cbind(1:40 * 1e4, 1:40, 1:40), 1:40)
  expect_s3_class(hooi(long, 1), "tucker_fit")
  expect_refused(hooi(long, 30), "memory", "mode 1.*Lower its rank")
})

test_that("a list that is fitted as a list for lack of memory says so", {
  listed <- as_observed(released$data$gappy)
  withr::local_options(hooi.memory = 6e4)
  expect_message(hooi(listed, shrink = FALSE), "memory")
})
