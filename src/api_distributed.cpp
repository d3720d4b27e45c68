// Both ends of a distributed tensor. R carries the requests and the answers.
#include "api_convert.h"
#include "tensor/slabbed_source.h"

using namespace hooi;

namespace {

// Every worker sends back a Gram matrix. Together they may weigh a small share of the data.
size_t largest_gram(const Rcpp::List& source, const Shape& shape) {
  if (Rcpp::as<bool>(source["is_sparse"])) return 100;
  const auto workers = static_cast<double>(Rf_xlength(source["counts"]));
  return static_cast<size_t>(
      std::max(3000.0, std::sqrt(0.02 * approximate_cells(shape) / workers)));
}

class DistributedSource final : public SlabbedSource {
 public:
  DistributedSource(const Runtime& runtime, const Rcpp::List& source, const Shape& shape)
      : SlabbedSource(runtime, shape, source["norm"],
                      {0, largest_gram(source, shape), {shape.size() - 1}}),
        source_(source) {}

  // A worker's share of a factor is not orthonormal, which costs a sparse slab its extra digits.
  double distance_rounding() override {
    return Rcpp::as<bool>(source_["is_sparse"]) ? kRounding * squared_norm() : 0;
  }

 protected:
  void pass(const SlabRequest& request, size_t slab_mode, AnswerBuilder& answer) override {
    std::vector<double> serials;
    for (const Factor& factor : request.factors)
      serials.push_back(static_cast<double>(factor.serial()));
    const Rcpp::List parts = api::package_function("ask_workers")(
        source_, Rcpp::List::create(Rcpp::Named("kind") = static_cast<int>(request.kind),
                                    Rcpp::Named("mode") = request.mode,
                                    Rcpp::Named("factors") = api::to_r(request.factors),
                                    Rcpp::Named("serials") = serials,
                                    Rcpp::Named("operand") = api::to_r(request.operand)));
    const Shape counts = api::as_shape(source_["counts"]);
    Slab slab{slab_mode, 0, 0};
    for (size_t worker = 0; worker < counts.size(); ++worker) {
      slab = {slab_mode, slab.first + slab.count, counts[worker]};
      answer.add(slab, api::as_view(parts[static_cast<R_xlen_t>(worker)]));
    }
  }

 private:
  Rcpp::List source_;
};

// A worker's slab stays open between requests, so that it keeps its partial products.
struct OpenSlab {
  Rcpp::List source;
  Runtime runtime;
  std::unique_ptr<TensorSource> cells;
};

}  // namespace

std::unique_ptr<TensorSource> api::distributed_source(const Runtime& runtime,
                                                      const Rcpp::List& source) {
  return std::make_unique<DistributedSource>(runtime, source, as_shape(source["dim"]));
}

// The source's norm must be the whole tensor's, which sets the units.
// [[Rcpp::export(rng = false)]]
SEXP cpp_open_slab(const Rcpp::List& source) {
  return api::guarded([&] {
    Rcpp::XPtr<OpenSlab> slab(new OpenSlab{source, api::as_runtime(source["settings"]), nullptr});
    slab->cells = api::as_source(slab->runtime, source);
    return slab;
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_answer(SEXP open_slab, const Rcpp::List& request, int first, int whole_size,
                               const Rcpp::List& settings) {
  return api::guarded([&] {
    OpenSlab& slab = *Rcpp::XPtr<OpenSlab>(open_slab);
    slab.runtime = api::as_runtime(settings);
    Factors factors = api::as_factors(request["factors"]);
    const auto serials = Rcpp::as<std::vector<double>>(request["serials"]);
    for (size_t mode = 0; mode < factors.size(); ++mode) {
      if (factors[mode])
        factors[mode] = Factor(*factors[mode], static_cast<std::uint64_t>(serials[mode]));
    }
    const Shape& shape = slab.cells->shape();
    const SlabRequest question{static_cast<SlabRequest::Kind>(Rcpp::as<int>(request["kind"])),
                               factors, Rcpp::as<size_t>(request["mode"]),
                               api::as_matrix(request["operand"])};
    const Slab place{shape.size() - 1, static_cast<size_t>(first), shape.back()};
    const DenseTensor answer = answer_for_slab(*slab.cells, place, whole_size, question);
    slab.runtime.pool.reset();
    return api::to_r(answer, 1);
  });
}
