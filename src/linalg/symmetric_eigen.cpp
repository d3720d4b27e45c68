#include "linalg/symmetric_eigen.h"

#include "kernels/kernel_table.h"
#include "linalg/error.h"
#include "linalg/lapack.h"

namespace hooi {
namespace {

// Inverse iteration is quadratic in the number of close eigenvalues.
constexpr size_t kMostInverseIterations = 48;

void require_success(bool succeeded) {
  if (!succeeded) throw Error("numerical", "An eigenvalue computation did not converge.");
}

}  // namespace

arma::vec SymmetricEigen::values(size_t count) const {
  arma::vec found(size_, arma::fill::none);
  if (2 * count > size_ || form_.is_zero()) {
    require_success(
        lapack::all_eigenvalues(form_.diagonal(), form_.off_diagonal(), found.memptr()));
    std::reverse(found.begin(), found.end());
  } else {
    std::vector<double> squares = form_.off_diagonal();
    for (double& entry : squares) entry = std::max(entry * entry, 1e-100);  // Never 0 / 0.
    runtime_.kernels->bisect(form_.diagonal().data(), squares.data(), size_, count, found.memptr());
  }
  return found.head(count) / form_.scale();
}

bool SymmetricEigen::are_eigenpairs(const arma::vec& values, const arma::mat& vectors) const {
  const std::vector<double>& diagonal = form_.diagonal();
  const std::vector<double>& off_diagonal = form_.off_diagonal();
  for (size_t j = 0; j < vectors.n_cols; ++j) {
    const double* z = vectors.colptr(j);
    for (size_t i = 0; i < size_; ++i) {
      double residual = (diagonal[i] - values[j]) * z[i];
      if (i > 0) residual += off_diagonal[i - 1] * z[i - 1];
      if (i + 1 < size_) residual += off_diagonal[i] * z[i + 1];
      if (!(std::abs(residual) < 1e-14)) return false;
    }
    for (size_t k = 0; k <= j; ++k) {
      const double product = runtime_.kernels->dot(z, vectors.colptr(k), size_);
      if (!(std::abs(product - (k == j ? 1 : 0)) < 1e-13)) return false;
    }
  }
  return true;
}

arma::mat SymmetricEigen::vectors(const arma::vec& leading_values, size_t count) const {
  arma::vec increasing(count, arma::fill::none);
  for (size_t j = 0; j < count; ++j) increasing[j] = leading_values[count - 1 - j] * form_.scale();
  arma::mat found(size_, count, arma::fill::none);
  // Inverse iteration on a matrix that splits into blocks can fail, so its answer is checked.
  if (count > kMostInverseIterations ||
      !lapack::inverse_iteration(form_.diagonal(), form_.off_diagonal(), increasing.memptr(),
                                 static_cast<int>(count), found.memptr()) ||
      !are_eigenpairs(increasing, found)) {
    arma::mat all(size_, size_, arma::fill::none);
    increasing.set_size(size_);
    require_success(lapack::all_eigenpairs(form_.diagonal(), form_.off_diagonal(),
                                           increasing.memptr(), all.memptr()));
    runtime_.poll();
    found = orthonormalize(runtime_, all.tail_cols(count));
  }
  form_.apply_basis(found.memptr(), count);
  return arma::fliplr(found);
}

Eigenpairs SymmetricEigen::leading(size_t count) const {
  const arma::vec found = values(std::min(count + 1, size_));
  return {vectors(found, count), found.head(count),
          count < size_ ? found[count] : arma::datum::nan};
}

}  // namespace hooi
