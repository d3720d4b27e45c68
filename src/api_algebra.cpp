#include "api_source.h"
#include "linalg/subspace.h"
#include "tensor/model_cells.h"
#include "tensor/product_chain.h"

using namespace hooi;

// Multiplies each mode of a double array by its matrix, or leaves it where that is NULL.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_expand(SEXP x, const Rcpp::List& matrices, const Rcpp::List& settings) {
  return api::guarded([&] {
    const DenseView view = api::as_view(x);
    const Factors factors = api::as_factors(matrices);
    Rcpp::NumericVector result = api::new_array(expanded_shape(view.shape, factors));
    expand(api::as_runtime(settings), view, factors, result.begin());
    return result;
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_project(const Rcpp::List& source, const Rcpp::List& factors,
                                const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const DenseTensor projected = x->project(api::as_factors(factors));
    return api::to_r(projected, x->scale());
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_model_at(SEXP core, const Rcpp::List& factors,
                                 const Rcpp::IntegerMatrix& cells, const Rcpp::List& settings) {
  return api::guarded([&] {
    const CellList list = api::as_cells(cells);
    Rcpp::NumericVector values = api::new_doubles(list.count);
    model_at(api::as_runtime(settings), api::as_view(core), api::as_factors(factors), list,
             values.begin());
    return values;
  });
}

// The leading singular vectors and values of one unfolding of the data, after its other modes have
// been projected on `factors`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_leading(const Rcpp::List& source, int mode, int count, const Rcpp::List& factors,
                       const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const Eigenpairs found =
        leading_subspace(runtime, *x->unfolding(mode - 1, api::as_factors(factors)), count);
    return Rcpp::List::create(
        Rcpp::Named("vectors") = api::to_r(found.vectors),
        Rcpp::Named("values") = api::to_r(arma::sqrt(found.values), x->scale()));
  });
}

// All the singular values of one unfolding of a double array.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_singular_values(SEXP x, double norm, int mode, const Rcpp::List& settings) {
  return api::guarded([&] {
    DenseView view = api::as_view(x);
    view.scale = unit_scale(norm);
    return api::to_r(mode_singular_values(api::as_runtime(settings), view, mode - 1), view.scale);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_scale_items(SEXP x, SEXP scales, const Rcpp::List& settings) {
  return api::guarded([&] {
    const DenseView view = api::as_view(x);
    Rcpp::NumericVector result = api::new_array(view.shape);
    scale_items(api::as_runtime(settings), view, api::as_scales(scales), result.begin());
    return result;
  });
}

// The distance from complete data to a model, summed cell by cell.
// [[Rcpp::export(rng = false)]]
double cpp_distance(const Rcpp::List& source, const Rcpp::List& fit, const Rcpp::List& settings) {
  return api::guarded([&] {
    const Runtime runtime = api::as_runtime(settings);
    const auto x = api::as_source(runtime, source);
    const Model model = api::as_model(fit, x->scale());
    return std::sqrt(x->squared_distance(model.core, model.factors)) / x->scale();
  });
}
