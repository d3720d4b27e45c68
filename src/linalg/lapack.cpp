#include "linalg/lapack.h"

#include <algorithm>
#include <cstddef>

#define USE_FC_LEN_T
#include <Rconfig.h>
// Rconfig.h must come first: it defines the hidden string lengths.
#include <R_ext/Lapack.h>

namespace hooi::lapack {

bool all_eigenvalues(std::vector<double> diagonal, std::vector<double> off_diagonal,
                     double* values) {
  const int n = static_cast<int>(diagonal.size());
  int info = 0;
  F77_CALL(dsterf)(&n, diagonal.data(), off_diagonal.data(), &info);
  std::copy(diagonal.begin(), diagonal.end(), values);
  return info == 0;
}

bool all_eigenpairs(std::vector<double> diagonal, std::vector<double> off_diagonal, double* values,
                    double* vectors) {
  int n = static_cast<int>(diagonal.size());
  // The workspace sizes are those that LAPACK documents for the routine.
  int work_size = 20 * n;
  int integer_work_size = 10 * n;
  std::vector<double> work(work_size);
  std::vector<int> integer_work(integer_work_size);
  std::vector<int> support(2 * diagonal.size());
  double unused = 0;
  int unused_index = 0;
  int found = 0;
  int info = 0;
  // clang-format off
  F77_CALL(dstevr)("V", "A", &n, diagonal.data(), off_diagonal.data(), &unused, &unused,
                   &unused_index, &unused_index, &unused, &found, values, vectors, &n,
                   support.data(), work.data(), &work_size, integer_work.data(),
                   &integer_work_size, &info FCONE FCONE);
  // clang-format on
  return info == 0 && found == n;
}

bool inverse_iteration(const std::vector<double>& diagonal, const std::vector<double>& off_diagonal,
                       const double* values, int count, double* vectors) {
  const int n = static_cast<int>(diagonal.size());
  const std::vector<int> blocks(n, 1);
  const std::vector<int> block_ends(n, n);
  // As LAPACK documents for the routine.
  std::vector<double> work(5 * diagonal.size());
  std::vector<int> pivots(n);
  std::vector<int> failures(n);
  int info = 0;
  // clang-format off
  F77_CALL(dstein)(&n, diagonal.data(), off_diagonal.data(), &count, values, blocks.data(),
                   block_ends.data(), vectors, &n, work.data(), pivots.data(), failures.data(),
                   &info);
  // clang-format on
  return info == 0;
}

}  // namespace hooi::lapack
