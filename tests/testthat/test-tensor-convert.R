sales <- data.frame(
  code = c("NA", "007", "NA", "b"), year = c(1e5, 9, 9, 10),
  day = as.Date("2024-10-01") - c(0, 0, 200, 200),
  size = factor(c("S", "L", "S", "S"), c("S", "M", "L")), sold = c(1, 2, 3, NA)
)

test_that("a long table keeps its labels, in their natural order", {
  x <- as_tensor(sales)
  expect_identical(dimnames(x), list(
    code = c("007", "NA", "b"), year = c("9", "10", "100000"),
    day = c("2024-03-15", "2024-10-01"), size = c("S", "M", "L")
  ))
  expect_identical(x["NA", "100000", "2024-10-01", "S"], 1)
  expect_equal(sum(!is.na(x)), 3)
  expect_equal(sum(as_tensor(sales, fill = -1) == -1, na.rm = TRUE), 50)
  sparse <- as_tensor(sales[1:3, ], fill = 0)
  expect_equal(as_tensor(as.data.frame(sparse), fill = 0), sparse)
})

test_that("tables agree with tapply() and table()", {
  set.seed(1)
  log <- data.frame(
    a = sample(6000, 2e4, TRUE) / 4, b = sample(letters, 2e4, TRUE),
    c = runif(2e4) < 0.5, value = rnorm(2e4)
  )
  expect_equal(
    as_tensor(log, combine = mean), tapply(log$value, log[1:3], mean)
  )
  expect_equal(as.array(as_tensor(log, FALSE, 1:3)), unclass(table(log[1:3])))
  once <- log[!duplicated(log[1:3]), ]
  expect_equal(as_tensor(once), tapply(once$value, once[1:3], c))
  latin <- iconv("\u00e9", "UTF-8", "latin1")
  expect_equal(
    dim(as_tensor(data.frame(a = c(latin, "\u00e9"), b = "x"))), c(1, 1)
  )
})

test_that("each likely slip gets a message that shows the fix", {
  expect_refused(as_tensor(sales, "slod"), "column", "Did you mean \"sold\"")
  expect_refused(as_tensor(sales, "{x}"), "column", "\\{x\\}")
  expect_refused(hooi(sales, 2), "type", "as_tensor\\(x, value = \"sold\"\\)")
  expect_refused(hooi(iris3, c(2, 3, 9)), "ranks", "ranks = c\\(9, 3, 2\\)")
  expect_refused(
    as_tensor(sales, "sold", c("code", "size")), "duplicate",
    "code = NA, size = S is in row 1 and row 3.*combine = sum"
  )
  expect_refused(as_tensor(sales, "code", 2:3), "type", "numbers")
  expect_refused(as_tensor(sales, FALSE), "index", "row 4")
  expect_message(as_tensor(sales, modes = c("code", "day")), "Counting rows")
  wide <- data.frame(a = 1:1e4, b = 1:1e4, c = 1:1e4, d = 1:1e4, value = 1)
  expect_refused(as_tensor(wide, dense = TRUE), "memory", "fill = 0")
})

test_that("lists, tables and other packages' objects are tensors", {
  x <- unclass(HairEyeColor)
  expect_equal(unname(as_tensor(asplit(x, 3)[1:2])), unname(x))
  expect_identical(as_tensor(ftable(HairEyeColor)), x)
  expect_equal(unname(as_tensor(list(x[, , 1], x[4:1, , 2]))), unname(x))
  skip_if_not_installed("Matrix")
  m <- crossprod(unname(x[, , 1]))
  for (other in list(
    Matrix::Matrix(m), Matrix::Matrix(m, sparse = TRUE), Matrix::Diagonal(4),
    Matrix::sparseMatrix(1:3, 3:1)
  )) {
    expect_equal(t_hosvd(other, dim(other))$norm, base_norm(as.matrix(other)))
  }
  skip_if_not_installed("slam")
  expect_equal(hooi(slam::as.simple_sparse_array(x), 2)$core, hooi(x, 2)$core)
  expect_equal(as.array(as_tensor(slam::as.simple_triplet_matrix(m))), m)
})

test_that("centring and scaling follow their definitions", {
  set.seed(2)
  x <- replace(noise_array(c(4, 5, 6)), 7, NA)
  means <- apply(x, c(1, 3), mean, na.rm = TRUE)
  expect_equal(center_tensor(x, 2), sweep(x, c(1, 3), means))
  x[, 5, ] <- 0
  squares <- apply(scale_tensor(x * 1e200, 2)^2, 2, mean, na.rm = TRUE)
  expect_equal(squares, c(1, 1, 1, 1, 0))
  x[7] <- 0
  expect_equal(as.array(scale_tensor(to_sparse(x), 3)), scale_tensor(x, 3))
})

test_that("rotation is varimax, and moves no fitted value", {
  set.seed(3)
  fit <- hooi(planted_array(layout_cases[[5]], 20), c(3, 3, 4), 1:2)
  rotated <- rotate_factors(fit, 2)
  expect_equal(fitted(rotated), fitted(fit))
  expect_orthonormal(rotated$factors)
  expect_identical(
    rotated$factors[2:3], list(rotated$factors[[1]], fit$factors[[3]])
  )
  best <- varimax(fit$factors[[1]], FALSE, 1e-12)$loadings
  expect_equal(sum(rotated$factors[[1]]^4), sum(best^4))
  expect_equal(confint(rotated), confint(fit))
})

test_that("a subclass is taken as its parent is", {
  slices <- by(iris[1:4], iris$Species, cov)
  expect_equal(as_tensor(slices)[, , "setosa"], cov(iris[1:50, 1:4]))
  skip_if_not_installed("Matrix")
  m <- rbind(c(0, 2, 0), c(1, 0, 0), c(0, 4, 5))
  for (is_sparse in c(TRUE, FALSE)) {
    parent <- Matrix::Matrix(m, sparse = is_sparse)
    counts <- methods::setClass(
      paste0("my_", class(parent)),
      contains = class(parent), where = environment()
    )(parent)
    expect_equal(fitted(hooi(counts, 3)), as.matrix(parent), ignore_attr = TRUE)
    expect_equal(
      sum(as.array(multilayer_tensor(list(counts), TRUE))), sum(parent)
    )
  }
})
