#include "linalg/cellwise.h"

namespace hooi {
namespace {

// This many cells give a median to about half a per cent.
constexpr size_t kMostSampledCells = size_t{1} << 16;
// Multiples of the golden ratio spread evenly, and fall into step with no mode.
constexpr double kGoldenRatio = 0.6180339887498949;
// A piece has at least these many cells, in all and per item, to outweigh merging its own sums.
constexpr size_t kFewestSummedCells = size_t{1} << 16;
constexpr size_t kSummedCellsPerItem = 16;

// Calls visit(mode, item) for the items of a fibre along the first mode.
template <class Visit>
void for_each_item(const Shape& shape, size_t fibre, const Visit& visit) {
  for (size_t mode = 1; mode < shape.size(); fibre /= shape[mode++])
    visit(mode, fibre % shape[mode]);
}

Pieces fibre_pieces(const Shape& shape, size_t least_cells) {
  return {cell_count(shape) / shape.front(), ceil_div(least_cells, shape.front())};
}

}  // namespace

void scale_items(const Runtime& runtime, const DenseView& x, const ItemScales& scales,
                 double* result) {
  const size_t length = x.shape.front();
  const arma::vec first = scales.front().is_empty() ? arma::ones(length) : scales.front();
  const Pieces pieces = fibre_pieces(x.shape, kCellsPerPiece);
  parallel_for(runtime, {pieces.count(), 2 * approximate_cells(x.shape)},
               [&](size_t piece, size_t) {
                 for (size_t fibre = pieces.begin(piece); fibre < pieces.end(piece); ++fibre) {
                   double scale = x.scale;
                   for_each_item(x.shape, fibre, [&](size_t mode, size_t item) {
                     if (!scales[mode].is_empty()) scale *= scales[mode][item];
                   });
                   const double* from = x.data + fibre * length;
                   const double* along = first.memptr();
                   double* to = result + fibre * length;
                   for (size_t i = 0; i < length; ++i) to[i] = from[i] * (scale * along[i]);
                 }
               });
}

std::vector<arma::vec> slice_sums(const Runtime& runtime, const DenseView& x, int power) {
  const size_t length = x.shape.front();
  std::vector<arma::vec> sums;
  size_t items = 0;
  for (const size_t size : x.shape) {
    sums.emplace_back(size, arma::fill::zeros);
    items += size;
  }
  const Pieces pieces =
      fibre_pieces(x.shape, std::max(kFewestSummedCells, kSummedCellsPerItem * items));
  const Workload load{pieces.count(), 2 * approximate_cells(x.shape)};
  std::vector<std::vector<arma::vec>> parts(worker_count(runtime, load), sums);
  const auto compute = [&](size_t piece, size_t worker) {
    std::vector<arma::vec>& part = parts[worker];
    for (arma::vec& own : part) own.zeros();
    double* along = part.front().memptr();
    for (size_t fibre = pieces.begin(piece); fibre < pieces.end(piece); ++fibre) {
      const double* cells = x.data + fibre * length;
      double total = 0;
      for (size_t i = 0; i < length; ++i) {
        const double term = power == 2 ? cells[i] * cells[i] : cells[i];
        along[i] += term;
        total += term;
      }
      for_each_item(x.shape, fibre, [&](size_t mode, size_t item) { part[mode][item] += total; });
    }
  };
  parallel_reduce(runtime, load, compute, [&](size_t, size_t worker) {
    for (size_t mode = 0; mode < sums.size(); ++mode) sums[mode] += parts[worker][mode];
  });
  return sums;
}

arma::vec size_quantiles(size_t count, const std::function<double(size_t)>& value,
                         const arma::vec& shares) {
  std::vector<double> sizes;
  const bool takes_all = count <= 2 * kMostSampledCells;
  // Where most cells are missing, the sample goes on until it has enough.
  for (size_t j = 0; j < count && (takes_all || sizes.size() < kMostSampledCells); ++j) {
    const double place = static_cast<double>(j) * kGoldenRatio;
    const auto sampled =
        static_cast<size_t>((place - std::floor(place)) * static_cast<double>(count));
    const double size = std::abs(value(takes_all ? j : sampled));
    if (!std::isnan(size)) sizes.push_back(size);
  }
  arma::vec quantiles(shares.n_elem, arma::fill::zeros);
  for (size_t k = 0; k < shares.n_elem && !sizes.empty(); ++k) {
    const auto nth = sizes.begin() + std::lround(shares[k] * static_cast<double>(sizes.size() - 1));
    std::nth_element(sizes.begin(), nth, sizes.end());
    quantiles[k] = *nth;
  }
  return quantiles;
}

}  // namespace hooi
