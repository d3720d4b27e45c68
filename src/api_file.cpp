#include "api_convert.h"
#include "tensor/file_source.h"

using namespace hooi;

namespace {

std::vector<FilePart> as_parts(const Rcpp::List& given) {
  std::vector<FilePart> parts;
  for (const Rcpp::List fields : given) {
    FilePart& part = parts.emplace_back();
    part.path = Rcpp::as<std::string>(fields["native_path"]);
    part.shape = api::as_shape(fields["dim"]);
    if (fields.containsElementNamed("dataset")) {
      part.read_through_r = [fields](const Box& box, double* cells) {
        const Rcpp::NumericVector values =
            api::package_function("read_hdf5_box")(fields, box.first, box.shape);
        std::copy_n(values.begin(), cell_count(box.shape), cells);
      };
      continue;
    }
    part.offset = static_cast<std::uint64_t>(Rcpp::as<double>(fields["offset"]));
    part.kind = Rcpp::as<char>(fields["kind"]);
    part.width = Rcpp::as<size_t>(fields["width"]);
    part.swapped = fields["swapped"];
    part.row_major = fields["row_major"];
  }
  return parts;
}

}  // namespace

std::unique_ptr<TensorSource> api::file_source(const Runtime& runtime, const Rcpp::List& source) {
  return open_files(runtime, as_parts(source["parts"]),
                    {as_shape(source["first"]), as_shape(source["dim"])}, source["norm"],
                    source["memory"]);
}

// The cells as they are, missing and infinite ones too. `first` counts from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_read_box(const Rcpp::List& parts, SEXP first, SEXP dim) {
  return api::guarded([&] {
    const Box box{api::as_shape(first), api::as_shape(dim)};
    Rcpp::NumericVector cells = api::new_array(box.shape);
    FileReader(as_parts(parts)).read(box, cells.begin());
    return cells;
  });
}
