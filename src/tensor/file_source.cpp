#include "tensor/file_source.h"

#include "linalg/error.h"
#include "tensor/dense_source.h"

namespace hooi {
namespace {

// Shares of the memory budget: for the kept partial product, and for the slabs in flight.
constexpr double kKeptShare = 0.4;
constexpr double kSlabShare = 0.5;
// A product wants slabs that stay in the cache; a Gram matrix wants enough to outweigh its merging.
constexpr double kProductSlabCells = 1 << 17;
constexpr double kGramSlabCells = 1 << 22;
// The largest Gram matrix, and the largest slab, as shares of the budget.
constexpr double kGramShare = 1.0 / 8;
constexpr double kOneSlabShare = 1.0 / 16;
// A Gram matrix of this size is allowed on any budget.
constexpr size_t kSmallGram = 100;
// A pass holds a slice twice, within the slabs' share of the budget.
constexpr double kBudgetPerSlice = 2 / kSlabShare;
// Reading a cell from a file, in cells read from memory.
constexpr double kFileCellCost = 4;
// Two passes over the same data give norms within this share.
constexpr double kSameNorm = 1e-12;

class FileSource final : public SlabbedSource {
 public:
  FileSource(const Runtime& runtime, FileReader reader, Box box, ItemScales scales, double norm,
             double memory)
      : SlabbedSource(runtime, box.shape, norm, limits(reader, box.shape, memory / sizeof(double))),
        reader_(std::move(reader)),
        box_(std::move(box)),
        scales_(std::move(scales)),
        budget_(memory / sizeof(double)) {}

 protected:
  void measure() override {
    Factors sums;
    for (const size_t size : shape()) sums.emplace_back(arma::mat(size, 1, arma::fill::zeros));
    project(sums);
  }

  void pass(const SlabRequest& request, size_t slab_mode, AnswerBuilder& answer) override {
    const Pieces slabs = plan_slabs(request, slab_mode);
    const double slab_cells = approximate_cells(resized(shape(), slab_mode, slabs.step));
    Runtime outer = runtime();
    outer.threads =
        reader_.needs_r()
            ? 1
            : std::clamp<size_t>(static_cast<size_t>(kSlabShare * budget_ /
                                                     (2 * slab_cells + answer_cells(request))),
                                 1, outer.threads);
    const Workload load{slabs.count(), kFileCellCost * approximate_cells(shape())};
    workers_.resize(worker_count(outer, load));
    const Runtime inner = workers_.size() == 1 ? runtime() : worker_runtime(runtime());
    const bool is_first = !is_measured();
    double norm = 0;
    const auto slab_at = [&](size_t item) {
      return Slab{slab_mode, slabs.begin(item), slabs.size(item)};
    };
    parallel_reduce(
        outer, load,
        [&](size_t item, size_t index) {
          Worker& worker = workers_[index];
          worker.norm = load_slab(inner, slab_at(item), worker.cells);
          DenseSource slab(inner, worker.cells.data(), worker.cells.shape(),
                           is_first ? worker.norm : this->norm());
          worker.answer = answer_for_slab(slab, slab_at(item), shape()[slab_mode], request);
        },
        [&](size_t item, size_t index) {
          const Worker& worker = workers_[index];
          const double before = std::exchange(norm, std::hypot(norm, worker.norm));
          DenseView part = worker.answer.view();
          if (is_first) {  // Keep the sum in the units of the norm so far.
            const auto to_units = [&](double from) {
              return from > 0 ? std::pow(unit_scale(norm) / unit_scale(from), request.degree()) : 1;
            };
            if (to_units(before) != 1) answer.rescale(to_units(before));
            part.scale = to_units(worker.norm);
          }
          answer.add(slab_at(item), part);
        });
    check_norm(norm);
    if (is_first) set_norm(norm);
  }

 private:
  struct Worker {
    DenseTensor cells;
    DenseTensor answer;
    double norm = 0;
  };

  static Limits limits(const FileReader& reader, const Shape& shape, double budget) {
    Shape modes = reader.slab_modes();
    // A short mode makes thick slices, which may not fit.
    std::stable_partition(modes.begin(), modes.end(), [&](size_t mode) {
      return 2 * approximate_cells(resized(shape, mode, 1)) <= kSlabShare * budget;
    });
    return {kKeptShare * budget,
            std::max<size_t>(kSmallGram, static_cast<size_t>(std::sqrt(kGramShare * budget))),
            modes};
  }

  double answer_cells(const SlabRequest& request) const {
    const bool is_gram =
        request.kind == SlabRequest::kGram || request.kind == SlabRequest::kSingleGram;
    return is_gram ? 2 * std::pow(static_cast<double>(shape()[request.mode]), 2) : 0;
  }

  Pieces plan_slabs(const SlabRequest& request, size_t mode) const {
    const double slice = approximate_cells(resized(shape(), mode, 1));
    if (slice > kSlabShare * budget_) {
      throw Error(
          "memory",
          "One slice of " + reader_.path_at(0) + " does not fit in the memory budget. " +
              "Give file_tensor() a `memory` of at least " +
              std::to_string(static_cast<size_t>(kBudgetPerSlice * sizeof(double) * slice)) + ".");
    }
    // Slabs along any mode but the cheapest are read in runs, which grow with the slab.
    const bool is_light = answer_cells(request) == 0 && !request.factors[mode] &&
                          mode == reader_.slab_modes().front() && !reader_.needs_r();
    const double cells =
        std::min(is_light ? kProductSlabCells : kGramSlabCells, kOneSlabShare * budget_);
    return {shape()[mode],
            std::clamp<size_t>(static_cast<size_t>(cells / slice), 1, shape()[mode])};
  }

  // Returns the slab's norm.
  double load_slab(const Runtime& inner, const Slab& slab, DenseTensor& cells) const {
    Box box{box_.first, resized(shape(), slab.mode, slab.count)};
    box.first[slab.mode] += slab.first;
    cells.reshape(box.shape);
    reader_.read(box, cells.data());
    if (!scales_.empty()) {
      ItemScales own = scales_;
      arma::vec& along = own[slab.mode];
      if (!along.is_empty()) along = along.subvec(slab.first, slab.first + slab.count - 1).eval();
      scale_items(inner, cells.view(), own, cells.data());
    }
    const CellSummary summary = summarize_cells(inner, cells.data(), cells.size());
    if (summary.missing == 0 && !summary.first_infinite) return summary.norm;
    const double* bad = std::find_if_not(cells.data(), cells.data() + cells.size(),
                                         [](double cell) { return std::isfinite(cell); });
    Shape cell = box.first;
    size_t position = static_cast<size_t>(bad - cells.data());
    for (size_t mode = 0; mode < cell.size(); position /= box.shape[mode++]) {
      cell[mode] += position % box.shape[mode];
    }
    const std::string place =
        "Cell " + reader_.cell_name(cell) + ", in the file " + reader_.path_at(cell.back()) + ", ";
    if (std::isinf(*bad)) throw Error("infinite", place + "holds an infinite value.");
    throw Error("missing", place +
                               "is missing or a fill value. Only an array in memory may have "
                               "missing cells: load the tensor with as.array(), and fit that.");
  }

  void check_norm(double norm) {
    if (!std::isfinite(norm)) {
      throw Error("infinite",
                  "The norm of " + reader_.path_at(0) + " is beyond the largest double.");
    }
    if (std::abs(norm - first_norm_) > kSameNorm * norm) {
      throw Error("file", "The data of " + reader_.path_at(0) + " changed while it was read.");
    }
    first_norm_ = norm;
  }

  FileReader reader_;
  Box box_;
  ItemScales scales_;
  double budget_;  // In cells.
  double first_norm_ = arma::datum::nan;
  std::vector<Worker> workers_;
};

// A row-major file is the column-major file of the tensor with its modes reversed, which avoids
// transposing every slab.
class ReversedSource final : public TensorSource {
 public:
  ReversedSource(std::unique_ptr<TensorSource> stored, double norm)
      : TensorSource(stored->runtime(), reversed(stored->shape()), norm),
        stored_(std::move(stored)) {}

  std::unique_ptr<Unfolding> unfolding(size_t mode, const Factors& factors) override {
    return stored_->unfolding(factors.size() - 1 - mode, {factors.rbegin(), factors.rend()});
  }
  DenseTensor project(const Factors& factors) override {
    return flipped(stored_->project({factors.rbegin(), factors.rend()}));
  }
  double squared_distance(const DenseTensor& core, const Factors& factors) override {
    return stored_->squared_distance(flipped(core), {factors.rbegin(), factors.rend()});
  }
  size_t passes() const override { return stored_->passes(); }

 protected:
  void measure() override { set_norm(stored_->norm()); }

 private:
  static DenseTensor flipped(const DenseTensor& x) {
    DenseTensor result(reversed(x.shape()));
    reverse_modes(x.view(), result.data());
    return result;
  }

  std::unique_ptr<TensorSource> stored_;
};

}  // namespace

std::unique_ptr<TensorSource> open_files(const Runtime& runtime, std::vector<FilePart> parts,
                                         Box box, ItemScales scales, double norm, double memory) {
  if (parts.size() > 1 || !parts.front().row_major) {
    return std::make_unique<FileSource>(runtime, FileReader(std::move(parts)), std::move(box),
                                        std::move(scales), norm, memory);
  }
  parts.front().row_major = false;
  parts.front().modes_reversed = true;
  parts.front().shape = reversed(parts.front().shape);
  const Box stored{reversed(box.first), reversed(box.shape)};
  return std::make_unique<ReversedSource>(
      open_files(runtime, std::move(parts), stored, {scales.rbegin(), scales.rend()}, norm, memory),
      norm);
}

}  // namespace hooi
