#include "api_convert.h"
#include "cocluster/kmeans.h"

using namespace hooi;

// Clusters the columns of `points`, with one restart for each seed.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_kmeans(SEXP points, int k, const Rcpp::IntegerVector& seeds,
                               const Rcpp::List& settings) {
  return api::guarded([&] {
    const DenseView view = api::as_view(points);
    const Labels labels =
        kmeans(api::as_runtime(settings), {view.data, view.shape[0], view.shape[1]}, k,
               std::vector<std::uint64_t>(seeds.begin(), seeds.end()));
    Rcpp::IntegerVector result(labels.begin(), labels.end());
    for (int& label : result) ++label;
    return result;
  });
}
