// Dense products. Those of the table that take packed operands are reached through their callers.
#include <algorithm>

#include "harness.h"
#include "kernels/cross_product.h"
#include "kernels/mode_product.h"

namespace hooi::test {
namespace {

// Sums of some hundreds of products in single precision.
constexpr double kSingleRounding = 1e-4;

void expect_mode_product(const KernelTable& kernels, ModeSplit split, size_t columns) {
  const auto [left, size, right] = split;
  const Values x = random_values(split.cells()), u = random_values(size * columns);
  const Values target = random_values(left * columns * right);
  Values expected(target.size());
  double distance = 0;
  for (size_t cell = 0; cell < target.size(); ++cell) {
    const size_t i = cell % left, j = cell / left % columns, s = cell / left / columns;
    for (size_t k = 0; k < size; ++k) {
      expected[cell] += x[i + left * (k + size * s)] * u[k + size * j];
    }
    distance += (expected[cell] - 0.5 * target[cell]) * (expected[cell] - 0.5 * target[cell]);
  }
  expected.push_back(distance);
  const StridedMatrix factor = StridedMatrix::unfolding(u.data(), {1, size, columns}, 1);
  const Values found = same_on_threads(kernels, [&](const Runtime& runtime) {
    Values y = random_values(target.size());
    mode_product(runtime, x.data(), split, factor, y.data());
    y.push_back(mode_product_distance(runtime, x.data(), split, factor, target.data(), 0.5));
    return y;
  });
  expect_near(found, expected, {left, size, right, columns});
}

void mode_products(const KernelTable& kernels) {
  for (const size_t left : {1, 3, 4, 7, 8, 9, 17, 31}) {
    for (const size_t columns : {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 25, 49}) {
      expect_mode_product(kernels, {left, 1 + random_below(37), 1 + random_below(11)}, columns);
    }
  }
  expect_mode_product(kernels, {1, 67, 5003}, 5);
  expect_mode_product(kernels, {67, 71, 73}, 5);
  expect_mode_product(kernels, {10 * kProductRows + 3, 67, 1}, 5);
  expect_mode_product(kernels, {2 * kProductRows, 37, 2}, kProductColumns + 3);
}

// Sums over the fibres of two tensors that differ only in the size of the mode.
Values fibre_products(const Values& a, const Values& b, ModeSplit split, size_t b_size) {
  const auto [left, size, right] = split;
  Values sums(size * b_size);
  for (size_t cell = 0; cell < sums.size(); ++cell) {
    const size_t i = cell % size, j = cell / size;
    for (size_t s = 0; s < right; ++s) {
      for (size_t l = 0; l < left; ++l) {
        sums[cell] += a[l + left * (i + size * s)] * b[l + left * (j + b_size * s)];
      }
    }
  }
  return sums;
}

void expect_gram_matrix(const KernelTable& kernels, ModeSplit split) {
  const Values x = random_values(split.cells());
  Values expected = fibre_products(x, x, split, split.size);
  for (double& sum : expected) sum *= 0.25;
  for (const Precision precision : {Precision::kDouble, Precision::kSingle}) {
    const Values found = same_on_threads(kernels, [&](const Runtime& runtime) {
      Values out = random_values(expected.size());
      gram_matrix(runtime, StridedMatrix::unfolding(x.data(), split, 0.5), precision, out.data());
      return out;
    });
    expect_near(found, expected, {split.left, split.size, split.right},
                precision == Precision::kSingle ? kSingleRounding : kDoubleRounding);
  }
}

void gram_matrices(const KernelTable& kernels) {
  for (const size_t size : {1, 2, 3, 5, 8, 9, 15, 16, 17, 33, 49}) {
    expect_gram_matrix(kernels, {1, size, 1});
    expect_gram_matrix(kernels, {1, size, kPackDepth + 1});
    expect_gram_matrix(kernels, {7, size, 19});
  }
  expect_gram_matrix(kernels, {1, 515, 3});
  expect_gram_matrix(kernels, {1, 19, 9001});
  expect_gram_matrix(kernels, {97, 19, 93});
}

void expect_cross_product(const KernelTable& kernels, ModeSplit split, size_t b_size) {
  const ModeSplit b_split{split.left, b_size, split.right};
  const Values a = random_values(split.cells()), b = random_values(b_split.cells());
  const Values found = same_on_threads(kernels, [&](const Runtime& runtime) {
    Values out = random_values(split.size * b_size);
    cross_product(runtime, StridedMatrix::unfolding(a.data(), split, 1),
                  StridedMatrix::unfolding(b.data(), b_split, 1), out.data());
    return out;
  });
  expect_near(found, fibre_products(a, b, split, b_size),
              {split.left, split.size, split.right, b_size});
}

void cross_products(const KernelTable& kernels) {
  for (const size_t size : {1, 7, 17, 41}) {
    for (const size_t b_size : {1, 3, 9, 17}) {
      expect_cross_product(kernels, {1, size, kPackDepth + 3}, b_size);
      expect_cross_product(kernels, {5, size, 3}, b_size);
    }
  }
  expect_cross_product(kernels, {1, 7, 5}, 515);
  expect_cross_product(kernels, {1, 131, 1543}, 5);
}

void expect_small_product(const KernelTable& kernels, size_t rows, size_t depth, size_t columns) {
  const Values a = random_values(rows * depth), b = random_values(depth * columns);
  const bool add = random_below(2) == 1, by_rows = random_below(2) == 1;
  const size_t step = by_rows ? columns : 1, gap = by_rows ? 1 : depth;
  Values c = random_values(rows * (columns + 1)), expected = c;
  for (size_t cell = 0; cell < rows * columns; ++cell) {
    if (!add) expected[cell] = 0;
    for (size_t k = 0; k < depth; ++k) {
      expected[cell] += a[cell % rows + rows * k] * b[k * step + cell / rows * gap];
    }
  }
  kernels.small_product({rows, depth, columns, a.data(), b.data(), step, gap, c.data(), add});
  expect_near(c, expected, {rows, depth, columns, add, by_rows});
}

void small_products(const KernelTable& kernels) {
  for (size_t rows = kWidestVector; rows <= 5 * kWidestVector; rows += kWidestVector) {
    for (const size_t depth : {1, 7, 97}) {
      for (const size_t columns : {1, 2, 5, 6, 10, 13}) {
        expect_small_product(kernels, rows, depth, columns);
      }
    }
  }
}

void coordinate_descent(const KernelTable& kernels) {
  for (const size_t rank : {1, 2, 7, 19}) {
    const Values targets = random_values(kDescentRows * rank), curvatures = random_values(rank);
    Values pulls = random_values(rank * rank);
    for (double& pull : pulls) pull /= static_cast<double>(rank);
    Values rows = random_values(kDescentRows * rank), expected = rows;
    double gain = 0;
    for (size_t cell = 0; cell < rows.size(); ++cell) {
      const size_t i = cell % kDescentRows, j = cell / kDescentRows;
      double next = targets[cell];
      for (size_t k = 0; k < rank; ++k)
        next += expected[i + kDescentRows * k] * pulls[k + rank * j];
      next = std::max(0.0, next);
      gain += curvatures[j] * (next - expected[cell]) * (next - expected[cell]);
      expected[cell] = next;
    }
    const RowDescent descent{rank, pulls.data(), targets.data(), curvatures.data(), rows.data()};
    expect_near({kernels.descend(descent)}, {gain}, {rank});
    expect_near(rows, expected, {rank});
  }
}

const Case kProductCases[] = {{"mode_product and its distance", mode_products},
                              {"gram_matrix", gram_matrices},
                              {"cross_product", cross_products},
                              {"small_product", small_products},
                              {"descend", coordinate_descent}};

}  // namespace
}  // namespace hooi::test
