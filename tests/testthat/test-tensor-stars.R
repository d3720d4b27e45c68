skip_if_not_installed("stars")
x <- array(1:24 + 0, c(x = 4, y = 3, time = 2))
days <- as.Date("2020-01-30") + c(0, 5)
cube <- stars::st_set_dimensions(
  stars::st_as_stars(list(rain = x, wind = -x)), "time", days
)
cube <- stars::st_set_dimensions(cube, xy = c("x", "y"))
cube <- stars::st_set_dimensions(cube, 1, NULL, FALSE, offset = 10, delta = 0.5)
cube <- stars::st_set_dimensions(cube, 2, NULL, FALSE, offset = 3, delta = -1)
labels <- list(
  x = c("10.25", "10.75", "11.25", "11.75"), y = c("2.5", "1.5", "0.5"),
  time = c("2020-01-30", "2020-02-04")
)

test_that("a stars object is its array, labelled by its coordinates", {
  expect_identical(from_stars(cube["rain"]), array(x, 4:2, labels))
  expect_identical(from_stars(cube, "wind"), array(-x, 4:2, labels))
  expect_identical(
    from_stars(cube, 2:1),
    array(c(-x, x), c(4:2, 2), c(labels, list(variable = c("wind", "rain"))))
  )
  expect_identical(dimnames(from_stars(cube))$variable, c("rain", "wind"))
  expect_identical(dimnames(from_stars(cube[, 2:3]))$x, labels$x[2:3])
  expect_refused(from_stars(cube, "snow"), "argument", "rain.*wind")
})

test_that("units are numbers, and categories are not", {
  cube$rain <- units::set_units(cube$rain, "mm")
  cube$kind <- structure(factor(x > 5), dim = dim(x))
  expect_refused(from_stars(cube), "type", "kind.*value")
  expect_identical(from_stars(cube, "rain"), array(x, 4:2, labels))
})

test_that("a proxy is loaded, and a curved grid has no labels", {
  path <- system.file("tif", "L7_ETMs.tif", package = "stars")
  proxy <- stars::read_stars(path, proxy = TRUE)
  expect_equal(c(from_stars(proxy)), c(stars::read_stars(path)[[1]]))
  grid <- list(x = matrix(1:12 / 7, 4), y = matrix(12:1 / 3, 4))
  curved <- stars::st_as_stars(cube, curvilinear = grid)
  expect_identical(
    dimnames(from_stars(curved, 1)), replace(labels, 1:2, list(NULL))
  )
})

test_that("a stars object is a tensor to every function", {
  skip_if_not_installed("stars")
  cells <- array(as.double(1:24), c(x = 2, y = 3, band = 4))
  image <- stars::st_as_stars(list(red = cells, blue = -cells))
  expect_identical(c(as_tensor(image, value = "blue")), c(-cells))
  expect_equal(t_hosvd(image, 1)$norm, sqrt(2 * sum(cells^2)))
})
