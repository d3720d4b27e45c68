#include "tensor/sparse_source.h"

#include "tensor/dense_source.h"
#include "tensor/sparse_unfolding.h"

namespace hooi {
namespace {

// A dense array this small is never worth avoiding.
constexpr double kSmallArray = 1 << 18;
// With up to this many cells per entry, an array is smaller than the layouts, and faster to read.
constexpr double kCellsPerEntry = 5;
// Enough work to outweigh handing it to a thread, in entries or in cells read.
constexpr size_t kWorkPerPiece = size_t{1} << 16;
// Visiting an entry, in cells read.
constexpr size_t kEntryCost = 8;
// A dense unfolding may have this many cells for each entry.
constexpr double kUnfoldedPerEntry = 8;
// Up to this many cells, a distance is summed over the whole array, with no cancellation.
constexpr double kLargestSummedArray = 16 * kSmallArray;
// Otherwise it is a difference of long sums, each good to about this many units of rounding.
constexpr double kDistanceRoundings = 64;

bool same_factors(const Factors& a, const Factors& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const Factor& u, const Factor& v) { return u.serial() == v.serial(); });
}

}  // namespace

std::unique_ptr<TensorSource> open_entries(const Runtime& runtime, const SparseEntries& entries,
                                           const Shape& shape, double norm) {
  const CellList& cells = entries.cells;
  const double size = approximate_cells(shape);
  if (size <= kSmallArray || size > kCellsPerEntry * static_cast<double>(cells.count)) {
    return std::make_unique<SparseSource>(runtime, entries, shape, norm);
  }
  DenseTensor array = DenseTensor::zeros(shape);
  const Pieces pieces{cells.count, kWorkPerPiece};
  parallel_for(runtime, {pieces.count(), size}, [&](size_t piece, size_t) {
    for (size_t entry = pieces.begin(piece), end = pieces.end(piece); entry < end; ++entry) {
      size_t position = 0;
      for (size_t mode = shape.size(); mode-- > 0;) {
        position = position * shape[mode] + cells.index(entry, mode);
      }
      array.data()[position] = entries.values[entry];
    }
  });
  return std::make_unique<DenseSource>(runtime, std::move(array), norm);
}

std::shared_ptr<const SparseLayout> SparseSource::layout_by(const Shape& keys) {
  for (const auto& layout : layouts_) {
    if (layout->keys() == keys) return layout;
  }
  // A sweep needs one per mode. Older ones served the start.
  if (layouts_.size() == shape().size()) layouts_.pop_front();
  return layouts_.emplace_back(
      std::make_shared<SparseLayout>(runtime(), entries_, shape(), keys, scale()));
}

DenseView SparseSource::partial_product(const Factors& factors) {
  if (same_factors(factors, partial_factors_)) return partial_.view();
  partial_factors_.clear();
  const Shape sizes = projected_shape(shape(), factors);
  partial_.reshape(sizes);
  double* result = partial_.data();
  const auto layout = layout_by(kept_modes(factors));
  Shape modes = projected_modes(factors);
  const bool has_fibres = !layout->fibres().empty();
  if (has_fibres) {
    std::iter_swap(modes.begin(), std::find(modes.begin(), modes.end(), layout->leaf()));
  }
  const Shape offsets = positions_along(sizes, modes);
  if (layout->runs() * offsets.size() < partial_.size()) std::fill_n(result, partial_.size(), 0.0);
  Shape strides;
  for (const size_t mode : layout->keys()) strides.push_back(split_at(sizes, mode).left);
  const auto place = [&](size_t run) {
    size_t offset = 0;
    for (size_t k = 0; k < strides.size(); ++k)
      offset += layout->indices(layout->keys()[k])[run] * strides[k];
    return result + offset;
  };
  if (strides.size() == sizes.size()) {
    for (size_t run = 0; run < layout->runs(); ++run) *place(run) = layout->values()[run];
    return partial_.view();
  }
  RowTables tables(*layout, table_memory_);
  for (const size_t mode : modes) tables.add(mode, *factors[mode]);
  EntryRun all = tables.run();
  if (has_fibres) all.fibres = layout->fibres().data();
  const size_t products = has_fibres ? layout->fibres().size() : all.entries;
  const size_t cost = kEntryCost * all.entries + products * tables.sums_size() / kProductsPerRead;
  const Shape firsts = layout->balanced_pieces(ceil_div(cost, kWorkPerPiece));
  const Workload load{firsts.size() - 1, static_cast<double>(cost)};
  const size_t share = tables.sums_size() + tables.scratch_size();
  Buffer<double> memory(worker_count(runtime(), load) * share);
  parallel_for(runtime(), load, [&](size_t piece, size_t worker) {
    double* sums = memory.data() + worker * share;
    EntryRun entries = all;
    for (size_t run = firsts[piece]; run < firsts[piece + 1]; ++run) {
      entries.begin = has_fibres ? layout->first_fibre(run) : layout->begin(run);
      entries.end = has_fibres ? layout->first_fibre(run + 1) : layout->end(run);
      runtime().kernels->gather_entries(entries, sums + tables.sums_size(), sums);
      double* to = place(run);
      const size_t* offset = offsets.data();
      for (size_t j = 0; j < all.weight_count; ++j) {
        for (size_t i = 0; i < all.lead.rank; ++i) to[*offset++] = sums[j * all.sums_stride + i];
      }
    }
  });
  partial_factors_ = factors;
  return partial_.view();
}

Shape SparseSource::unfolding_keys(size_t mode, const Factors& others) const {
  Shape keys = kept_modes(others);
  keys.erase(std::find(keys.begin(), keys.end(), mode));
  const double affordable =
      std::max(kSmallArray, kUnfoldedPerEntry * static_cast<double>(entries_.cells.count));
  return approximate_cells(projected_shape(shape(), others)) <= affordable ? Shape() : keys;
}

std::unique_ptr<Unfolding> SparseSource::unfolding(size_t mode, const Factors& factors) {
  Factors others = without(factors, mode);
  const Shape keys = unfolding_keys(mode, others);
  if (keys.empty()) {
    return std::make_unique<DenseUnfolding>(runtime(), partial_product(others).unfolding(mode));
  }
  const auto layout = layout_by(keys);
  return std::make_unique<SparseUnfolding>(runtime(), layout, shape(), mode, std::move(others));
}

arma::mat SparseSource::times_core(size_t mode, const Factors& factors, const DenseView& core) {
  const Factors others = without(factors, mode);
  const Shape keys = unfolding_keys(mode, others);
  if (keys.empty()) return unfolding_products(runtime(), partial_product(others), core, mode);
  return entries_times_core(runtime(), *layout_by(keys), mode, factors, core, table_memory_);
}

DenseTensor SparseSource::project(const Factors& factors) {
  if (!kept_modes(factors).empty()) return DenseTensor::copy_of(partial_product(factors));
  // Hold back the mode whose partial product is at hand, or else the one that is updated next.
  size_t held = 0;
  for (size_t mode = 0; mode < factors.size(); ++mode) {
    if (same_factors(without(factors, mode), partial_factors_)) held = mode;
  }
  return contract(runtime(), partial_product(without(factors, held)), held,
                  strided(*factors[held]));
}

bool SparseSource::is_small() const { return approximate_cells(shape()) <= kLargestSummedArray; }

double SparseSource::distance_rounding() {
  return is_small() ? 0
                    : kDistanceRoundings *
                          static_cast<double>(std::numeric_limits<long double>::epsilon()) *
                          squared_norm();
}

double SparseSource::squared_distance(const DenseTensor& core, const Factors& factors) {
  if (is_small()) {
    return distance_to_model(runtime(), partial_product(Factors(factors.size())), core.view(),
                             factors);
  }
  const SplitDistance parts =
      sparse_distance(runtime(), core.view(), factors, entries_.cells, entries_.values, scale());
  return parts.at_cells + (parts.elsewhere > distance_rounding() ? parts.elsewhere : 0);
}

}  // namespace hooi
