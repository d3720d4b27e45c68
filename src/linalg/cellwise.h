// Passes over the cells of a dense tensor, on threads.
#ifndef HOOI_LINALG_CELLWISE_H
#define HOOI_LINALG_CELLWISE_H

#include "linalg/matrix.h"

namespace hooi {

// Enough work to outweigh handing it to a thread.
constexpr size_t kCellsPerPiece = size_t{1} << 14;
// A term or a visit reads about this many arrays.
constexpr double kCellwiseCost = 3;

inline Pieces cell_pieces(size_t count) { return {count, kCellsPerPiece}; }

template <class Term>
double sum_cells(const Runtime& runtime, size_t count, const Term& term) {
  const Pieces pieces = cell_pieces(count);
  return parallel_sum(runtime, {pieces.count(), kCellwiseCost * static_cast<double>(count)},
                      [&](size_t piece, size_t) {
                        const Term local = term;  // A local copy cannot alias the cells.
                        double sum = 0;
                        for (size_t i = pieces.begin(piece), end = pieces.end(piece); i < end;
                             ++i) {
                          sum += local(i);
                        }
                        return sum;
                      });
}

template <class Visit>
void for_each_cell(const Runtime& runtime, size_t count, const Visit& visit) {
  const Pieces pieces = cell_pieces(count);
  parallel_for(runtime, {pieces.count(), kCellwiseCost * static_cast<double>(count)},
               [&](size_t piece, size_t) {
                 const Visit local = visit;
                 for (size_t i = pieces.begin(piece), end = pieces.end(piece); i < end; ++i)
                   local(i);
               });
}

// One vector per mode, with one number per item. An empty vector stands for ones.
using ItemScales = std::vector<arma::vec>;

// Writes each cell times the scales of its items, and may do so in place.
void scale_items(const Runtime& runtime, const DenseView& x, const ItemScales& scales,
                 double* result);

// For each mode, the sums over its slices of the cells to the `power` 1 or 2.
std::vector<arma::vec> slice_sums(const Runtime& runtime, const DenseView& x, int power);

// Quantiles of the absolute values of `value(cell)`, less any that are NaN. Of a large tensor they
// come from an evenly spread sample.
arma::vec size_quantiles(size_t count, const std::function<double(size_t)>& value,
                         const arma::vec& shares);

}  // namespace hooi

#endif
