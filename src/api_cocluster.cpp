#include "api_source.h"
#include "cocluster/kmeans.h"
#include "cocluster/lloyd.h"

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
    return api::to_r(std::vector<int>(labels.begin(), labels.end()));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_refine_clusters(const Rcpp::List& source, const Rcpp::List& groups,
                               const Rcpp::IntegerVector& k, const Rcpp::List& clusters,
                               bool by_angle, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const Clustering found =
        refine_clusters(*x, api::as_groups(groups, k), api::as_labels(clusters), by_angle);
    const Rcpp::List labels =
        api::list_of(found.labels, [](const std::vector<int>& own) { return api::to_r(own); });
    return Rcpp::List::create(Rcpp::Named("labels") = labels,
                              Rcpp::Named("explained") = found.explained);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_nearest_centres(SEXP profiles, SEXP centres, SEXP weights, bool by_angle,
                                        const Rcpp::List& settings) {
  return api::guarded([&] {
    return api::to_r(nearest_centres(api::as_runtime(settings), api::as_matrix(profiles),
                                     api::as_matrix(centres), api::as_matrix(weights), by_angle));
  });
}
