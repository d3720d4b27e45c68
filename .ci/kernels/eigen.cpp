// The reduction of a symmetric matrix to a tridiagonal one, and its eigenpairs.
#include <cmath>

#include "harness.h"
#include "kernels/tridiagonal.h"

namespace hooi::test {
namespace {

Values identity(size_t n) {
  Values cells(n * n);
  for (size_t i = 0; i < n; ++i) cells[i + n * i] = 1;
  return cells;
}

// a' b, for square matrices of side n.
Values transpose_times(const double* a, const double* b, size_t n) {
  Values product(n * n);
  for (size_t j = 0; j < n; ++j) {
    for (size_t i = 0; i < n; ++i) {
      for (size_t k = 0; k < n; ++k) product[i + n * j] += a[k + n * i] * b[k + n * j];
    }
  }
  return product;
}

// Q is orthogonal, and Q' (scale a) Q is T.
void expect_tridiagonal_form(const KernelTable& kernels, const Values& a, size_t n) {
  double scale = 0;
  const Values q_and_t = same_on_threads(kernels, [&](const Runtime& runtime) {
    const TridiagonalForm form(runtime, a.data(), n);
    scale = form.scale();
    Values both = identity(n);
    form.apply_basis(both.data(), n);
    both.resize(2 * n * n);
    double* t = both.data() + n * n;
    for (size_t i = 0; i < n; ++i) {
      t[i + n * i] = form.diagonal()[i];
      if (i + 1 < n) t[i + 1 + n * i] = t[i + n * (i + 1)] = form.off_diagonal()[i];
    }
    return both;
  });
  const double* q = q_and_t.data();
  expect_near(transpose_times(q, q, n), identity(n), {n});
  Values reduced = transpose_times(q, transpose_times(a.data(), q, n).data(), n);
  for (double& cell : reduced) cell *= scale;
  expect_near(Values(q + n * n, q + 2 * n * n), reduced, {n});
}

void tridiagonal_forms(const KernelTable& kernels) {
  for (const size_t n : {1, 2, 3, 7, 8, 9, 17, 33, 65, 163}) {
    Values a = random_values(n * n);
    for (size_t j = 0; j < n; ++j) {
      for (size_t i = 0; i < j; ++i) a[i + n * j] = a[j + n * i];
    }
    expect_tridiagonal_form(kernels, a, n);
  }
  // These leave columns with nothing to reflect.
  const size_t n = 19;
  for (const Values& a : {identity(n), Values(n * n, 1.0), Values(n * n, 0.0)}) {
    expect_tridiagonal_form(kernels, a, n);
  }
}

// The inverse of a second difference has the entries min(i, j), and sines for eigenvectors.
void expect_sines(const KernelTable& kernels, size_t n, size_t count) {
  Values a(n * n);
  for (size_t cell = 0; cell < a.size(); ++cell) a[cell] = 1.0 + std::min(cell % n, cell / n);
  Values expected(count * (n + 1));
  for (size_t j = 0; j < count; ++j) {
    const double angle = std::acos(-1.0) * (2.0 * j + 1) / (2.0 * n + 1);
    expected[j] = std::pow(2 * std::sin(angle / 2), -2);
    for (size_t i = 0; i < n; ++i) {
      expected[count + j * n + i] = 2 * std::sin(angle * (i + 1.0)) / std::sqrt(2.0 * n + 1);
    }
  }
  const Values pairs = same_on_threads(kernels, [&](const Runtime& runtime) {
    const TridiagonalForm form(runtime, a.data(), n);
    Values found(expected.size());
    double* vectors = found.data() + count;
    form.eigenvalues(count, found.data());
    if (!form.eigenvectors(found.data(), count, vectors)) return Values(found.size());
    form.apply_basis(vectors, count);
    for (size_t j = 0; j < count; ++j) {
      found[j] /= form.scale();
      for (size_t i = n; i-- > 0;) vectors[j * n + i] *= std::copysign(1.0, vectors[j * n]);
    }
    return found;
  });
  expect_near(pairs, expected, {n, count}, 1e-8);
}

void eigenpairs(const KernelTable& kernels) {
  for (const size_t n : {1, 2, 3, 7, 8, 9, 17, 33}) expect_sines(kernels, n, n);
  expect_sines(kernels, 250, 111);
}

const Case kEigenCases[] = {{"TridiagonalForm", tridiagonal_forms}, {"eigenpairs", eigenpairs}};

}  // namespace
}  // namespace hooi::test
