// A worker's end of a distributed tensor. R carries the requests and the answers.
#include "api_source.h"
#include "tensor/slab_request.h"

using namespace hooi;

namespace {

// A worker's slab stays open between requests, so that it keeps its partial products.
struct OpenSlab {
  Rcpp::List source;
  Runtime runtime;
  std::unique_ptr<TensorSource> cells;
};

}  // namespace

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
    const Shape& shape = slab.cells->shape();
    const Slab place{shape.size() - 1, static_cast<size_t>(first), shape.back()};
    const DenseTensor answer =
        answer_for_slab(*slab.cells, place, whole_size, api::as_request(request));
    slab.runtime.pool.reset();
    return api::to_r(answer, 1);
  });
}
