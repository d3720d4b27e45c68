// Opening each kind of tensor, and the checks that read its cells.
#include "api_source.h"

#include "kernels/symmetry.h"
#include "tensor/centered_source.h"
#include "tensor/dense_source.h"
#include "tensor/distributed_source.h"
#include "tensor/file_source.h"
#include "tensor/sparse_source.h"
#include "tucker/huber_loss.h"
#include "tucker/least_squares.h"
#include "tucker/weighted_cells.h"

using namespace hooi;

namespace {

FilePart as_file_part(const Rcpp::List& fields) {
  FilePart part;
  part.path = Rcpp::as<std::string>(fields["native_path"]);
  part.shape = api::as_shape(fields["dim"]);
  if (fields.containsElementNamed("dataset")) {
    part.read_through_r = [fields](const Box& box, double* cells) {
      const Rcpp::NumericVector values =
          api::package_function("read_part_box")(fields, box.first, box.shape);
      std::copy_n(values.begin(), cell_count(box.shape), cells);
    };
    return part;
  }
  part.offset = static_cast<std::uint64_t>(Rcpp::as<double>(fields["offset"]));
  part.kind = Rcpp::as<char>(fields["kind"]);
  part.width = Rcpp::as<size_t>(fields["width"]);
  part.swapped = fields["swapped"];
  part.row_major = fields["row_major"];
  return part;
}

SlabHolders as_slab_holders(const Rcpp::List& source) {
  return {api::as_shape(source["counts"]), source["is_sparse"],
          [source, answers = Rcpp::List()](const SlabRequest& request) mutable {
            answers = api::package_function("ask_workers")(source, api::to_r(request));
            return api::convert_each(answers, api::as_view);
          }};
}

Centering as_centering(SEXP columns) {
  if (Rf_isNull(columns)) return {};
  const arma::mat both = api::as_matrix(columns);
  return {both.col(0), both.col(1)};
}

std::unique_ptr<TensorSource> open_storage(const Runtime& runtime, const Rcpp::List& source,
                                           double norm) {
  using namespace api;
  const Shape shape = as_shape(source["dim"]);
  if (source.inherits("file_source")) {
    return open_files(runtime, convert_each(source["parts"], as_file_part),
                      {as_shape(source["first"]), shape},
                      as_scales(optional_field(source, "scales")), norm, source["memory"]);
  }
  if (source.inherits("distributed_source")) {
    return std::make_unique<DistributedSource>(runtime, shape, norm, as_slab_holders(source));
  }
  if (source.inherits("sparse_source")) {
    const SparseEntries entries{as_cells(source["index"]), REAL_RO(source["values"])};
    return open_entries(runtime, entries, shape, norm);
  }
  return std::make_unique<DenseSource>(runtime, REAL_RO(source["cells"]), shape, norm,
                                       as_mode_groups(source["symmetric"]));
}

}  // namespace

std::unique_ptr<TensorSource> api::as_source(const Runtime& runtime, const Rcpp::List& source) {
  SEXP centerings = optional_field(source, "centerings");
  if (Rf_isNull(centerings)) return open_storage(runtime, source, source["norm"]);
  return std::make_unique<CenteredSource>(open_storage(runtime, source, source["raw_norm"]),
                                          convert_each(centerings, as_centering), source["norm"]);
}

std::unique_ptr<Objective> api::as_objective(TensorSource& data, const Rcpp::List& source) {
  return as_objective(data, source, as_weights(optional_field(source, "weights")));
}

std::unique_ptr<Objective> api::as_objective(TensorSource& data, const Rcpp::List& source,
                                             const double* weights) {
  if (SEXP tuning = optional_field(source, "tuning"); !Rf_isNull(tuning)) {
    return std::make_unique<HuberLoss>(data, weights, Rcpp::as<double>(tuning));
  }
  if (Rcpp::as<double>(source["n_missing"]) > 0 || !Rf_isNull(optional_field(source, "weights"))) {
    return std::make_unique<WeightedCells>(data, weights);
  }
  return std::make_unique<LeastSquares>(data);
}

// The norm, the number of missing cells, and the position of an infinite one or 0.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_summarize_cells(SEXP x, const Rcpp::List& settings) {
  const CellSummary summary = summarize_cells(api::as_runtime(settings), REAL_RO(x), XLENGTH(x));
  return {summary.norm, static_cast<double>(summary.missing),
          summary.first_infinite ? static_cast<double>(*summary.first_infinite + 1) : 0.0};
}

// The position of a cell that changes when two modes are swapped, or 0.
// [[Rcpp::export(rng = false)]]
double cpp_find_asymmetry(SEXP x, int first, int second, double tolerance, double floor,
                          const Rcpp::List& settings) {
  const DenseView view = api::as_view(x);
  const ModeSplit low = split_at(view.shape, first - 1);
  const ModeSplit high = split_at(view.shape, second - 1);
  const ModePair pair{low.left, low.size, high.left / (low.left * low.size), high.right};
  const auto found = find_asymmetry(api::as_runtime(settings), view.data, pair, tolerance, floor);
  return found ? static_cast<double>(*found + 1) : 0;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_symmetrize(SEXP x, const Rcpp::List& groups, bool average,
                                   const Rcpp::List& settings) {
  return api::guarded([&] {
    const DenseView view = api::as_view(x);
    Rcpp::NumericVector result = api::new_array(view.shape);
    symmetrize(api::as_runtime(settings), view.data, view.shape, api::as_mode_groups(groups),
               average, result.begin());
    return result;
  });
}

// [[Rcpp::export(rng = false)]]
double cpp_norm(const Rcpp::List& source, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    return api::as_source(runtime, source)->norm();
  });
}

// The cells as they are, missing and infinite ones too. `first` counts from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_read_box(const Rcpp::List& parts, SEXP first, SEXP dim) {
  return api::guarded([&] {
    const Box box{api::as_shape(first), api::as_shape(dim)};
    Rcpp::NumericVector cells = api::new_array(box.shape);
    FileReader(api::convert_each(parts, as_file_part)).read(box, cells.begin());
    return cells;
  });
}
