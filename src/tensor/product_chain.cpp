#include "tensor/product_chain.h"

#include <algorithm>
#include <optional>

#include "kernels/kernel_table.h"
#include "kernels/mode_product.h"

namespace hooi {
namespace {

// A partial product above this share of its input costs more to write and read than it saves.
constexpr double kUsefulCompression = 0.125;

// A core multiplied out in all modes but the one that would grow it most.
class AlmostExpanded {
 public:
  AlmostExpanded(const Runtime& runtime, const DenseView& core, const Factors& factors)
      : view_(core) {
    Shape modes = projected_modes(factors);
    std::stable_sort(modes.begin(), modes.end(), [&](size_t a, size_t b) {
      return factors[a].compression() > factors[b].compression();
    });
    if (modes.empty()) return;
    last_mode_ = modes.back();
    modes.pop_back();
    for (const size_t mode : modes) {
      held_ = contract(runtime, view_, mode, strided(*factors[mode]).transposed());
      view_ = held_.view();
    }
  }

  const DenseView& view() const { return view_; }
  std::optional<size_t> last_mode() const { return last_mode_; }

 private:
  DenseTensor held_;
  DenseView view_;
  std::optional<size_t> last_mode_;
};

}  // namespace

std::optional<size_t> next_mode(const Factors& pending) {
  double best = arma::datum::inf;
  for (const Factor& factor : pending) {
    if (factor) best = std::min(best, factor.compression());
  }
  std::optional<size_t> chosen;
  for (size_t mode = 0; mode < pending.size(); ++mode) {
    const Factor& factor = pending[mode];
    if (!factor || factor.compression() > std::max(best, kUsefulCompression)) continue;
    // Ties go to the last mode of a group, which keeps its first free for the next update.
    if (!chosen || factor.serial() >= pending[*chosen].serial()) chosen = mode;
  }
  return chosen;
}

DenseView ProductChain::project(const DenseView& x, const Factors& factors) {
  Factors pending = factors;
  size_t kept = 0;
  for (; kept < length_ && factors[links_[kept].mode].serial() == links_[kept].serial; ++kept) {
    pending[links_[kept].mode] = Factor();
  }
  links_.resize(factors.size());
  DenseView result = kept == 0 ? x : links_[kept - 1].product.view();
  while (const std::optional<size_t> mode = next_mode(pending)) {
    length_ = kept;
    Link& link = links_[kept];
    contract(runtime_, result, *mode, strided(*factors[*mode]), link.product);
    link.mode = *mode;
    link.serial = factors[*mode].serial();
    length_ = ++kept;
    pending[*mode] = Factor();
    result = link.product.view();
  }
  return result;
}

void expand(const Runtime& runtime, const DenseView& core, const Factors& factors, double* result) {
  const AlmostExpanded partial(runtime, core, factors);
  if (const std::optional<size_t> mode = partial.last_mode()) {
    contract(runtime, partial.view(), *mode, strided(*factors[*mode]).transposed(), result);
  } else {
    std::transform(core.data, core.data + cell_count(core.shape), result,
                   [&](double cell) { return cell * core.scale; });
  }
}

double distance_to_model(const Runtime& runtime, const DenseView& x, const DenseView& core,
                         const Factors& factors) {
  const AlmostExpanded partial(runtime, core, factors);
  const std::optional<size_t> mode = partial.last_mode();
  if (!mode) {
    return runtime.kernels->squared_distance(x.scale, x.data, core.data, cell_count(x.shape));
  }
  return mode_product_distance(runtime, partial.view().data, split_at(partial.view().shape, *mode),
                               strided(*factors[*mode]).transposed(), x.data, x.scale);
}

}  // namespace hooi
