#include "api_convert.h"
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
    Rcpp::IntegerVector result(labels.begin(), labels.end());
    for (int& label : result) ++label;
    return result;
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_refine_clusters(const Rcpp::List& source, const Rcpp::List& groups,
                               const Rcpp::IntegerVector& k, const Rcpp::List& clusters,
                               bool by_angle, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    ModeLabels labels;
    for (SEXP given : clusters) {
      labels.push_back(Rf_isNull(given) ? std::vector<int>() : Rcpp::as<std::vector<int>>(given));
      for (int& label : labels.back()) label = label == NA_INTEGER ? kNoCluster : label - 1;
    }
    Clustering found = refine_clusters(*x, api::as_groups(groups, k), labels, by_angle);
    for (std::vector<int>& mode_labels : found.labels) {
      for (int& label : mode_labels) label = label == kNoCluster ? NA_INTEGER : label + 1;
    }
    return Rcpp::List::create(Rcpp::Named("labels") = found.labels,
                              Rcpp::Named("explained") = found.explained);
  });
}
