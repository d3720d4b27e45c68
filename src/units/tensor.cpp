// One translation unit; see Makevars.
#include "tensor/dense_tensor.cpp"
#include "tensor/incomplete_source.cpp"
#include "tensor/matrix.cpp"
#include "tensor/model_cells.cpp"
#include "tensor/product_chain.cpp"
#include "tensor/unfolding.cpp"
